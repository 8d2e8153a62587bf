format: 1
id: UE-SR-B-6
title: The UE answers 415 to a body that it cannot read
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes:
        - {set: "Content-Type: foo/baa"}
        - {body: foo=baa}
      answer: 415 INVITE
      proves: PROFILE-415
      also: [RFC3261-21.4-8, RFC3261-8.2-22, RFC3261-8.2-23, RFC3261-8.2-24]
