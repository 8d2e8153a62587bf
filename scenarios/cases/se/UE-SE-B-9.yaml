format: 1
id: UE-SE-B-9
title: The UE waits out Retry-After before it calls again
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: refused-call
    with: {at: S-CSCFa1, status: 503, headers: "Retry-After: 30"}
    judged: false
  - {wait: 30s, after: refusal}
  - do: call
  - {expect: initial-INVITE, since: refusal, rules: [generic_INVITE, TS24229-5.1-474]}
  - ring-back
  - {include: connect, judged: false}
  - {include: far-hang-up, judged: false}
