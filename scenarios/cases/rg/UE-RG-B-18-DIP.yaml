format: 1
id: UE-RG-B-18
title: The UE gives up after a 403
family: RG
auth: [digest]
steps:
  - do: register
  - expect: initial-REGISTER
  - receives: 401 REGISTER
  - {at: S-CSCFa1, respond: 403, to: REGISTER}
  - expect: auth-REGISTER
  - {receives: 403 REGISTER, as: refusal}
  - {forbid: SUBSCRIBE, proves: TS24229-5.1-261}
  - {quiet: 35s, of: REGISTER, after: refusal, proves: [TS24229-5.1-261, RFC3261-21.4-3]}
