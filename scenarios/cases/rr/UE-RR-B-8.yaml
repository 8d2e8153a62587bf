format: 1
id: UE-RR-B-8
title: The UE acknowledges a 405 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  # The profile's Allow names the very method that is refused.
  - include: refused-call
    with:
      at: UEa2
      status: 405
      headers: "Allow: ACK, BYE, CANCEL, OPTIONS"
