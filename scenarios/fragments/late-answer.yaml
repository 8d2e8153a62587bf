# The device sends a request that gets only a 100. After its retransmission, if one comes, the
# network goes on.
format: 1
params: [request]
fragment:
  - {expect: $request, as: first}
  - receives: 100
  - {expect: $request, again: first, optional: 2 * t1}
  - release: slow
