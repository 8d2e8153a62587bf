format: 1
id: UE-RG-B-20
title: The UE ends its call before it deregisters
family: RG
auth: [digest, aka]
needs: [deregister]
preamble: [register, subscribe, call-out]
steps:
  - set: {manual-notify: true, keep-routing: true}
  - {set: {challenge: always}, only: digest}
  - {step: 19, forbid: un-SUBSCRIBE, proves: [TS24229-5.1-293, TS24229-5.1-294, TS24229-5.1-295]}
  - {step: 15, forbid: de-REGISTER, until: bye, proves: TS24229-5.1-292}
  - {hold: 200 BYE, as: bye-answer}
  - do: deregister
  - {expect: BYE, as: bye, rules: generic_BYE}
  # The UE need not await the 200 to BYE. Its de-REGISTER then waits here for the NOTIFY's answer.
  - {at: S-CSCFa1, hold: de-REGISTER, as: early}
  - {notify: unchanged, if: subscribe}
  - {step: 17, expect: 200 NOTIFY, needs: reg-event, rules: generic_200-NOTIFY}
  - release: bye-answer
  - release: early
  - {step: 20, expect: de-REGISTER, since: registered, rules: generic_de_REGISTER,
     also: TS24229-5.1-292}
  - {only: digest, receives: 401 REGISTER}
  # The profile does not judge this answer, but with any other expiry the UE has not deregistered.
  - {only: digest, expect: de-REGISTER, proves: TS24229-5.1-301}
  - receives: 200 REGISTER
  - wait: t1
