format: 1
id: UE-RG-B-4
title: The UE deregisters, and forgets its subscription
family: RG
auth: [digest, aka]
needs: [reg-event, deregister]
preamble: [register, subscribe]
steps:
  - set: {keep-routing: true}
  - {set: {challenge: always}, only: digest}
  - do: deregister
  - {step: 9, include: deregister}
  # A UE that registered again would rightly answer the probe, in its new subscription.
  - {at: S-CSCFa1, respond: 403, to: initial-REGISTER, times: all}
  - wait: t1
  - {notify: unregistered, over: subscribe}
  - {only: digest, quiet: default, tolerate: "100,300-699", proves: TS24229-5.1-310}
  - {only: aka, quiet: default, proves: [TS24229-5.1-310, TS24229-5.1-311]}
  - {only: aka, notify: unregistered, over: none}
  - {only: aka, quiet: default, tolerate: "100,300-699", proves: TS24229-5.1-312}
