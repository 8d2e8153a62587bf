# The network shortens the registration, and the device refreshes it in time.
format: 1
params: [expires]
fragment:
  - {notify: shortened, expires: $expires, as: shortened}
  - {expect: 200 NOTIFY, rules: generic_200-NOTIFY}
  - expect: re-REGISTER
    as: refresh
    after: shortened
    within: $expires
    rules: generic_re_REGISTER
    proves: TS24229-5.1-278
