# The far end, UEa2 unless given, ends the call.
format: 1
params: [at]
fragment:
  - {at: $at, send: BYE}
  - {expect: 200 BYE, rules: generic_200-BYE}
