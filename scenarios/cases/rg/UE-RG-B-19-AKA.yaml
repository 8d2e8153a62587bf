format: 1
id: UE-RG-B-19
title: The UE reports a stale SQN twice, and then stops
family: RG
auth: [aka]
needs: [reg-event]
preamble: [register, subscribe]
steps:
  - set: {challenge: bad-sqn, keep-routing: true}
  # Long enough for the registration to outlast the silence.
  - {step: 9, include: shorten, with: {expires: 100s}, judged: false}
  - bad-sqn
  - bad-sqn
  - {receives: 401 REGISTER, as: third}
  - {quiet: default, at-most: 45s, of: REGISTER, after: third, proves: TS24229-5.1-273}
