format: 1
id: UE-RG-B-19
title: The UE answers two challenges in a row, and then stops
family: RG
auth: [digest]
steps:
  - set: {challenge: stale}
  - do: register
  - expect: initial-REGISTER
  - receives: 401 REGISTER
  - {expect: auth-REGISTER, rules: generic_Auth_REGISTER}
  - receives: 401 REGISTER
  - {expect: auth-REGISTER, rules: [generic_Auth_REGISTER, RFC3261-22.1-11]}
  - {receives: 401 REGISTER, as: third}
  - {quiet: default, of: REGISTER, after: third, proves: TS24229-5.1-273}
