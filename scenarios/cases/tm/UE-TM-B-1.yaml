format: 1
id: UE-TM-B-1
title: The UE gives up an unanswered INVITE at Timer B
family: TM
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {at: P-CSCFa1, hold: INVITE, as: held}
  - {at: P-CSCFa1, swallow: INVITE}
  - {swallow: 1xx INVITE}
  - {include: dial, judged: false}
  - {repeats: invite, timer: timer-a, within: timer-b, proves: RFC3261-17.1.1.2-timer-a}
  - {quiet: 17s, again: invite, proves: RFC3261-17.1.1.2-timer-b}
  - release: held
  - {step: 8, receives: 200 INVITE}
  - {quiet: 17s, of: ACK, proves: RFC3261-17.1-16}
