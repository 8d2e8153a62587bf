format: 1
id: UE-SR-B-7
title: The UE answers 416 to an unknown URI scheme
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: bad-call
    with:
      # The host goes too: only in a SIP URI may an IPv6 address stand there, in its brackets.
      changes: {replace: " sip:([^@ ]*@)?[^ ]*", with: ' foo:\1{domain}', in: start-line}
      answer: 416 INVITE
      proves: PROFILE-416
