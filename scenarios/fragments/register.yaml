# The user switches the device on, and it registers.
format: 1
fragment:
  - do: register
  - {expect: initial-REGISTER, as: register, rules: generic_REGISTER}
  - authenticate
