format: 1
id: UE-SE-B-2
title: The UE calls and hangs up
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - call-out
  - hang-up
