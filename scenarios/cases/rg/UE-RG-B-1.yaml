format: 1
id: UE-RG-B-1
title: The UE registers and subscribes to its registration state
family: RG
auth: [digest, aka]
steps:
  - do: register
  - expect: initial-REGISTER
    rules: generic_REGISTER
    sent-to: P-CSCFa1
    proves: TS24229-5.1.1.2-port
  - authenticate
  - include: subscribe
    only: digest
    with:
      proves: TS24229-5.1.1.3-subscribe
      cannot-show:
        TS24229-5.1-260: A right rspauth proves nothing. X-RSPAUTH-DIP sends a wrong one.
  - {include: subscribe, only: aka, with: {proves: TS24229-5.1.1.3-subscribe}}
