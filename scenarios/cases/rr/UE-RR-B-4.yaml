format: 1
id: UE-RR-B-4
title: The UE copes with a 183 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: extra-provisional, with: {at: UEa2, status: 183}}
