# A subscription of 60 s, so that its refresh is due after 30 s. Later ones last as asked.
format: 1
fragment:
  - set: {subscription-expires: 60s}
  - register
  - subscribe
  - set: {subscription-expires: as-asked}
