format: 1
id: UE-SE-B-3
title: The UE is called, and the far end hangs up
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - ring
  - pick-up
  - far-hang-up
