format: 1
id: UE-SR-B-4
title: The UE answers 406 when the caller accepts no SDP
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {set: "Accept: foo/baa"}
      answer: 406 INVITE
      proves: PROFILE-406
