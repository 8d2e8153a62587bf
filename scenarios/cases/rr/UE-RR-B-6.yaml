format: 1
id: UE-RR-B-6
title: The UE acknowledges a 400 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: P-CSCFa1, status: 400, step: 2}}
