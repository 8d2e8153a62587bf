format: 1
id: UE-RG-B-6
title: The network deactivates the registration, and the UE starts again
family: RG
auth: [digest, aka]
needs: [reg-event]
preamble: [register, subscribe]
steps:
  - {step: 9, notify: deactivated}
  - {expect: 200 NOTIFY, rules: generic_200-NOTIFY}
  # The UE may see the NOTIFY transaction out before it registers again.
  - expect: initial-REGISTER
    patience: timer-j
    rules: generic_REGISTER
    also: [TS24229-5.1-344, TS24229-5.1-345]
    proves: TS24229-5.1.1.7-restart
  - authenticate
  - expect: initial-SUBSCRIBE
    as: subscribe
    after: registered
    within: 5s
    rules: generic_SUBSCRIBE
    proves: RFC3265-3.2-22
  - receives: 2xx SUBSCRIBE
  - {receives: NOTIFY, in: subscribe}
  - {expect: 200 NOTIFY, rules: generic_200-NOTIFY}
