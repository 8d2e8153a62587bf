# UEa2 calls the device, which rings.
format: 1
params: [changes]
fragment:
  - {at: UEa2, send: INVITE, as: invite, changes: $changes}
  - {expect: 180 INVITE, rules: generic_180-INVITE}
