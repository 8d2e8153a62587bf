format: 1
id: UE-RG-B-22
title: The UE waits out Retry-After when its subscription gets a 503
family: RG
auth: [digest, aka]
needs: [reg-event]
preamble:
  - {at: S-CSCFa1, respond: 503, to: initial-SUBSCRIBE, headers: "Retry-After: 30"}
  - register
steps:
  - {step: 5, expect: initial-SUBSCRIBE}
  - {receives: 503 SUBSCRIBE, as: refusal}
  - quiet: 30s
    exact: true
    of: initial-SUBSCRIBE
    after: refusal
    proves: [TS24229-5.1-354, RFC3265-3.2-21]
