# A node adds a provisional response to the device's call, which then goes on as usual.
format: 1
params: [at, status]
fragment:
  - {at: $at, respond: $status, to: INVITE}
  - {include: dial, judged: false}
  - {receives: 100 INVITE, optional: true}
  - receives: 181-199 INVITE
  - receives: 180 INVITE
  - connect
  - far-hang-up
