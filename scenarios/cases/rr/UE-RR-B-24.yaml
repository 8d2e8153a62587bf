format: 1
id: UE-RR-B-24
title: The UE acknowledges a 600 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: S-CSCFa2, status: 600}}
