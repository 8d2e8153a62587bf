# The user calls UEa2.
format: 1
params: [pause]
fragment:
  - {do: call, unless-within: $pause}
  - {expect: initial-INVITE, as: invite, rules: generic_INVITE}
