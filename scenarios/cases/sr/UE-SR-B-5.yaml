# RFC 3261 sets no limit on a URI. Only the profile asks for a 414.
format: 1
id: UE-SR-B-5
title: The UE answers 414 to a very long Request-URI
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      changes: {replace: " SIP/2.0$", with: ";foo={letters.1030} SIP/2.0", in: start-line}
      answer: 414 INVITE
      proves: PROFILE-ONLY-414
