format: 1
id: UE-RR-B-7
title: The UE acknowledges a 404 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: refused-call, with: {at: S-CSCFa2, status: 404}}
