# Arms the network to answer a request with 100 alone, until "slow" is released.
format: 1
params: [request]
fragment:
  - {at: P-CSCFa1, respond: 100, to: $request}
  - {at: S-CSCFa1, hold: $request, as: slow}
