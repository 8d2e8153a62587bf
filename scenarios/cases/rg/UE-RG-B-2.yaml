format: 1
id: UE-RG-B-2
title: The UE refreshes its registration halfway through
family: RG
auth: [digest, aka]
preamble: [brief-registration]
steps:
  - {set: {challenge: always}, only: digest}
  - step: 9
    expect: re-REGISTER
    after: registered
    within: 30s
    patience: 30s  # to the expiry, so that a late refresh is timed and judged too
    rules: generic_re_REGISTER
    proves: TS24229-5.1.1.4-refresh
  - {include: authenticate, only: digest}
  - {receives: 200 REGISTER, only: aka}
