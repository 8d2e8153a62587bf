format: 1
id: UE-SE-B-8
title: The UE discards a request that no SA protects
family: SE
auth: [aka]
preamble: [register, subscribe]
steps:
  - {at: UEa2, send: INVITE, from: P-CSCFa2, over: none}
  - {quiet: 5s, proves: TS24229-5.1-426}
