# The user ends the call.
format: 1
params: [also]
fragment:
  - do: hangup
  - {expect: BYE, rules: generic_BYE, also: $also}
  - receives: 200 BYE
