# RFC 3261 has a UE discard the bytes beyond Content-Length. Only the profile asks for a 400.
format: 1
id: UE-SR-B-1
title: The UE answers 400 to a body that Content-Length denies
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {set: "Content-Length: 0"}
      udp-only: true  # on TCP the body would be the start of the next message
      answer: 400 INVITE
      proves: PROFILE-ONLY-400
