format: 1
id: UE-SD-B-2
title: The UE refuses an offer with an unknown type of address
family: SD
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {replace: "c=IN IP[46]", with: c=IN FOO, in: body, all: true}
      answer: 488 INVITE
      proves: TS24229-6.1-47
      also: RFC3261-13.3-9
