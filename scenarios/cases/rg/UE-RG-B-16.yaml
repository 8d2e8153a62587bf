format: 1
id: UE-RG-B-16
title: The UE starts again after a 401 without Security-Server
family: RG
auth: [aka]
steps:
  # Every challenge is bare until the UE starts again, since it may resynchronise SQN first.
  - {edit: 401 REGISTER, as: bare, times: all, changes: {remove: Security-Server}}
  - do: register
  - expect: initial-REGISTER
  - receives: 401 REGISTER
  - {expect: initial-REGISTER, rules: generic_REGISTER, proves: TS24229-5.1-219}
  - release: bare
  - authenticate
