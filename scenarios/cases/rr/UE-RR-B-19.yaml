format: 1
id: UE-RR-B-19
title: The UE acknowledges a 488 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: refused-call
    with:
      at: UEa2
      status: 488
      headers: 'Warning: 301 {UEa2.name} "Incompatible network address format"'
