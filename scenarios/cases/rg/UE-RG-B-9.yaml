format: 1
id: UE-RG-B-9
title: The UE subscribes anew after a 481 to its refresh
family: RG
auth: [digest, aka]
needs: [reg-event]
preamble: [brief-subscription]
steps:
  - {at: S-CSCFa1, respond: 481, to: re-SUBSCRIBE}
  - {step: 9, expect: re-SUBSCRIBE, patience: 60s}
  - receives: 481 SUBSCRIBE
  - {include: subscribe, with: {proves: RFC3261-12.2-23}}
