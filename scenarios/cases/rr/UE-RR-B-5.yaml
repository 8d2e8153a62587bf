format: 1
id: UE-RR-B-5
title: The UE copes with a 202 to its subscription
family: RR
auth: [digest, aka]
needs: [reg-event]
preamble:
  - {edit: 200 SUBSCRIBE, changes: {start-line: SIP/2.0 202 Accepted}}
  - register
steps:
  - {step: 5, expect: initial-SUBSCRIBE}
  - receives: 202 SUBSCRIBE
  - receives: NOTIFY
  - {expect: 200 NOTIFY, rules: generic_200-NOTIFY}
