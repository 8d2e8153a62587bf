# The network accepts a REGISTER, after a challenge if it sees the need for one.
format: 1
fragment:
  - {receives: 401 REGISTER, as: late-challenge, optional: true}
  - {expect: auth-REGISTER, if: late-challenge}
  - {receives: 200 REGISTER, as: registered}
