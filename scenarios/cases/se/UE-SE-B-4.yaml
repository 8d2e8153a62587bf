format: 1
id: UE-SE-B-4
title: The UE is called and hangs up
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - ring
  - pick-up
  - hang-up
