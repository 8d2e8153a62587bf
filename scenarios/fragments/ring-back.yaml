# UEa2 rings.
format: 1
fragment:
  - {receives: 100 INVITE, optional: true}
  - {receives: 180 INVITE, as: ringing}
