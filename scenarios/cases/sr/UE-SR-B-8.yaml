format: 1
id: UE-SR-B-8
title: The UE answers 420 to an unknown extension
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {add: "Require: foo"}
      answer: 420 INVITE
      proves: PROFILE-420
      also: [RFC3261-21.4-9, RFC3261-8.2-17]
