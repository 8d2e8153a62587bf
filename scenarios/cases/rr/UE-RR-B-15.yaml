format: 1
id: UE-RR-B-15
title: The UE acknowledges a 482 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: P-CSCFa1, status: 482, step: 2}}
