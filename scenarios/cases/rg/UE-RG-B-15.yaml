format: 1
id: UE-RG-B-15
title: The UE drops its dialogs when a refresh times out
family: RG
auth: [digest, aka]
needs: [reg-event]
preamble: [register, subscribe, call-out]
steps:
  - set: {keep-routing: true}
  - {at: P-CSCFa1, swallow: REGISTER}
  - {step: 14, include: shorten, with: {expires: 30s}, judged: false}
  - {step: 18, forbid: REGISTER, after: refresh, within: timer-f + 5s, proves: RFC3261-10.2-18}
  # The BYE proves something only once Timer F has fired.
  - {wait: timer-f, after: refresh}
  - {step: 17, at: UEa2, send: BYE}
  - {only: digest, quiet: default, tolerate: "100,300-699", proves: TS24229-5.1-177}
  - {only: aka, quiet: default, proves: TS24229-5.1-177}
