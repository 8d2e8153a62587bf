format: 1
id: TS34229-8.3
title: The UE deregisters on its SAs
family: TS34229
auth: aka
needs: [deregister]
preamble: [register, subscribe]
steps:
  - do: deregister
  - {expect: de-REGISTER, rules: TS34229-8.3}
  # Not sooner: a UE that unsubscribes first may wait for its last NOTIFY.
  - set: {manual-notify: true}
  - receives: 200 REGISTER
