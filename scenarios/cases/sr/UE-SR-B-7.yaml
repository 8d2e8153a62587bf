format: 1
id: UE-SR-B-7
title: The UE answers 416 to an unknown URI scheme
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {replace: " sip:", with: " foo:", in: start-line}
      answer: 416 INVITE
      proves: PROFILE-416
