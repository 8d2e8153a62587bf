# A registration of 60 s, so that its refresh is due after 30 s. Later ones last as asked.
format: 1
fragment:
  - set: {expires: 60s}
  - register
  - set: {expires: as-asked}
  - subscribe
