# The profile changes the host alone. The user is changed too, as a UE may go by either.
format: 1
id: UE-SR-B-2
title: The UE answers 404 to an INVITE for somebody else
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {uri: "sip:nobody@nowhere.{domain}"}
      answer: 404 INVITE
      proves: PROFILE-404
