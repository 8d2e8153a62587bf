format: 1
id: UE-RR-B-2
title: The UE follows a call that is forwarded with 181
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - set: {far-end: rings}
  - {include: dial, judged: false}
  - ring-back
  # The profile lets it ring for 180 s, after which many a UE has rightly given up.
  - wait: 5s
  - {at: S-CSCFa2, retarget: UEa2b}
  # The profile also applies generic_180-INVITE to this 181, which is the network's own message.
  - receives: 181 INVITE
  - receives: 180 INVITE
  - {at: UEa2b, do: answer}
  - connect
  - {include: far-hang-up, with: {at: UEa2b}}
