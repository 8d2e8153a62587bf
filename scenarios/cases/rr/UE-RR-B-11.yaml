format: 1
id: UE-RR-B-11
title: The UE acknowledges a 413 to its call, and waits out Retry-After
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: refused-call
    with:
      at: UEa2
      status: 413
      headers: "Retry-After: 30"
  - {quiet: 30s, exact: true, of: INVITE, after: refusal, proves: PROFILE-retry-after}
