format: 1
id: TS34229-8.3
title: The UE deregisters on its SAs
family: TS34229
auth: aka
needs: [deregister]
preamble: [register, subscribe]
steps:
  - set: {manual-notify: true}
  - do: deregister
  - {expect: de-REGISTER, rules: TS34229-8.3}
  - receives: 200 REGISTER
