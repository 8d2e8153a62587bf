format: 1
id: UE-RR-B-12
title: The UE acknowledges a 414 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: P-CSCFa1, status: 414, step: 2}}
