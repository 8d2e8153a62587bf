# The device begins a new registration and a new subscription. It may back off first.
format: 1
fragment:
  - set: {challenge: always}
  - expect: initial-REGISTER
    patience: 60s
    rules: generic_REGISTER
    proves: TS24229-5.1.1.4-restart
  - authenticate
  - subscribe
