format: 1
id: UE-RR-B-9
title: The UE can still call after a 406 to its OPTIONS
family: RR
auth: [digest, aka]
needs: [options]
preamble: [register, subscribe]
steps:
  - {at: UEa2, respond: 406, to: initial-OPTIONS}
  - do: options
  - expect: initial-OPTIONS
  - receives: 406 OPTIONS
  - dial
  - ring-back
  - {include: connect, judged: false}
  - {include: far-hang-up, judged: false}
