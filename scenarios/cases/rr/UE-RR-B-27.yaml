format: 1
id: UE-RR-B-27
title: The UE acknowledges a 606 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: UEa2, status: 606}}
