format: 1
id: UE-RR-B-17
title: The UE acknowledges a 484 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: S-CSCFa2, status: 484}}
