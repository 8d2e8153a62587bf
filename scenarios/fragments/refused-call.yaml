# A node refuses the device's call, and the device acknowledges that.
format: 1
params: [at, status, headers, body]
fragment:
  - {at: $at, respond: $status, to: INVITE, headers: $headers, body: $body}
  - {include: dial, judged: false}
  - {receives: 100 INVITE, optional: true}
  - {receives: 300-699 INVITE, as: refusal}
  - {expect: ACK, as: ack, rules: generic_ACK-non2XX}
