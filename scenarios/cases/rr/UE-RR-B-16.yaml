format: 1
id: UE-RR-B-16
title: The UE acknowledges a 483 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: P-CSCFa2, status: 483}}
