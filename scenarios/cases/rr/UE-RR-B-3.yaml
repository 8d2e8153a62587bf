format: 1
id: UE-RR-B-3
title: The UE copes with a 182 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: extra-provisional, with: {at: P-CSCFa2, status: 182}}
