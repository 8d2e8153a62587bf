format: 1
id: FROZEN
title: A case as the first release read it
auth: [digest, aka]
steps:
  - {at: S-CSCFa1, respond: 423, to: REGISTER, headers: "Min-Expires: 700000"}
  - do: register
  - {expect: initial-REGISTER, as: first}
  - receives: 423 REGISTER
  - expect: REGISTER
    after: first
    within: 2 * t1
    rules: TS24229-5.1-42
    proves: TS24229-5.1-61
    require: {id: OWN, header: Call-ID, equals: "{first.Call-ID}"}
  - {include: authenticate, judged: false}
  - {quiet: default, of: INVITE}
