# The S-CSCF answers a refresh with an error that calls for a new registration.
format: 1
params: [status]
fragment:
  - {at: S-CSCFa1, respond: $status, to: re-REGISTER}
  - {step: 9, expect: re-REGISTER, patience: 60s}
  - receives: 400-699 REGISTER
  - start-again
