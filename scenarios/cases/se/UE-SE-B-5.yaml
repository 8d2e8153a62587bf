format: 1
id: UE-SE-B-5
title: The UE cancels its call
family: SE
auth: [digest, aka]
needs: [cancel]
preamble: [register, subscribe]
steps:
  - set: {far-end: rings}
  - {include: dial, judged: false}
  - ring-back
  - do: cancel
  - {expect: CANCEL, rules: generic_CANCEL}
  - receives: 200 CANCEL
  - receives: 487 INVITE
  - {expect: ACK, rules: generic_ACK-non2XX}
