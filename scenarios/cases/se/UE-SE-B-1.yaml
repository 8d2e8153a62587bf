format: 1
id: UE-SE-B-1
title: The UE calls, and the far end hangs up
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - call-out
  - far-hang-up
