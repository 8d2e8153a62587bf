format: 1
id: UE-SE-B-10
title: The UE acknowledges and ends a second answer to its call
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - set: {far-end: rings}
  - {include: dial, judged: false}
  - ring-back
  - {at: S-CSCFa2, fork: UEa3}
  - receives: 180 INVITE
  - {at: UEa2, do: answer}
  - {include: connect, judged: false}
  # The BYE waits, so that UEa3 repeats its 200 if the ACK is lost.
  - {at: S-CSCFa2, hold: BYE, as: early}
  - {at: UEa3, do: answer}
  - {receives: 200 INVITE, as: second}
  - {expect: ACK, in: second, rules: generic_ACK, proves: [TS24229-5.1-468, RFC3261-13.2-18]}
  - release: early
  - {expect: BYE, in: second, rules: generic_BYE, proves: TS24229-5.1-469}
  - receives: 200 BYE
  - {include: far-hang-up, judged: false}
