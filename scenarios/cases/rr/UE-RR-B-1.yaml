format: 1
id: UE-RR-B-1
title: The UE copes with a 100 to each kind of request
family: RR
auth: [digest, aka]
steps:
  - {include: slow-answer, with: {request: initial-REGISTER}}
  - do: register
  - {include: late-answer, with: {request: initial-REGISTER}}
  - {include: slow-answer, with: {request: initial-SUBSCRIBE}, needs: reg-event}
  - {step: 6, receives: 401 REGISTER}
  - {expect: auth-REGISTER, rules: generic_Auth_REGISTER}
  - receives: 200 REGISTER
  - {include: late-answer, with: {request: initial-SUBSCRIBE}, needs: reg-event}
  - {step: 15, receives: NOTIFY, needs: reg-event}
  - {expect: 200 NOTIFY, needs: reg-event, rules: generic_200-NOTIFY}
  - {include: slow-answer, with: {request: initial-OPTIONS}, needs: options}
  - {do: options, needs: options}
  - {include: late-answer, with: {request: initial-OPTIONS}, needs: options}
  - {step: 22, receives: 200 OPTIONS, needs: options}
  - set: {far-end: rings}
  - {hold: 101-199 INVITE, as: progress}
  - dial
  - {receives: 100 INVITE, as: trying}
  # The profile's 7 s, for any T1.
  - {quiet: 4 * t1, again: invite, after: trying, proves: RFC3261-17.1-17}
  - release: progress
  - receives: 180 INVITE
  - {at: UEa2, do: answer}
  - connect
  - {include: slow-answer, with: {request: BYE}}
  - do: hangup
  - {include: late-answer, with: {request: BYE}}
  - receives: 200 BYE
