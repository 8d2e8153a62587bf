format: 1
id: UE-SR-B-13
title: The UE answers 505 to an unknown version of SIP
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {replace: "SIP/2.0$", with: SIP/9.8, in: start-line}
      answer: 505 INVITE
      proves: PROFILE-505
