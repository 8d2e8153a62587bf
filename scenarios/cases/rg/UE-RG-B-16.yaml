format: 1
id: UE-RG-B-16
title: The UE starts again after a 401 without Security-Server
family: RG
auth: [aka]
steps:
  - {edit: 401 REGISTER, changes: {remove: Security-Server}}
  - do: register
  - expect: initial-REGISTER
  - receives: 401 REGISTER
  - {expect: initial-REGISTER, rules: generic_REGISTER, proves: TS24229-5.1-219}
  - authenticate
