# The user answers the call.
format: 1
params: [also]
fragment:
  - do: answer
  - {expect: 200 INVITE, to: invite, as: answered, rules: generic_200-INVITE, also: $also}
  - receives: ACK
