format: 1
id: UE-OP-B-2
title: The UE answers OPTIONS
family: OP
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {at: UEa2, send: OPTIONS}
  - {expect: 200 OPTIONS, rules: generic_200-OPTIONS, proves: PROFILE-200}
