# A registration and a subscription on SAs with the given algorithms.
format: 1
params: [algorithms]
fragment:
  - set: $algorithms
  - do: register
  - {expect: initial-REGISTER, rules: generic_REGISTER}
  - {include: authenticate, with: {also: [TS33203-6.2-3, TS33203-6.3-3, TS33203-7.2-8]}}
  - {include: subscribe, with: {also: TS33203-7.2-8}}
