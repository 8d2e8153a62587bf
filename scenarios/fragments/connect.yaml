# The far end answers, and the device acknowledges.
format: 1
params: [also]
fragment:
  - {receives: 200 INVITE, as: answered}
  - {expect: ACK, as: ack, rules: generic_ACK, also: $also}
