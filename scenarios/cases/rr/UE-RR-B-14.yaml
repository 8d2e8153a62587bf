format: 1
id: UE-RR-B-14
title: The UE acknowledges a 480 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: P-CSCFa1, status: 480, step: 2}}
