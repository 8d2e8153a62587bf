# The user calls UEa2.
format: 1
fragment:
  - do: call
  - {expect: initial-INVITE, as: invite, rules: generic_INVITE}
