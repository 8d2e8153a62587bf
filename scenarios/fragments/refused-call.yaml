# A node refuses the device's call, and the device acknowledges that. `step` numbers the refusal.
format: 1
params: [at, status, headers, body, step]
fragment:
  - {at: $at, respond: $status, to: INVITE, headers: $headers, body: $body}
  - {include: dial, judged: false}
  - {receives: 100 INVITE, optional: true}
  - {step: $step, receives: 300-699 INVITE, as: refusal}
  - {expect: ACK, as: ack, rules: generic_ACK-non2XX}
