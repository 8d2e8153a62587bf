format: 1
id: UE-OP-B-1
title: The UE sends OPTIONS
family: OP
auth: [digest, aka]
needs: [options]
preamble: [register, subscribe]
steps:
  - do: options
  - {expect: initial-OPTIONS, rules: generic_OPTIONS}
  - receives: 200 OPTIONS
