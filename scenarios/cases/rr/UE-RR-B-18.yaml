format: 1
id: UE-RR-B-18
title: The UE acknowledges a 485 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - include: refused-call
    with:
      at: S-CSCFa2
      status: 485
      headers: ["Contact: <sip:one@{domain}>", "Contact: <sip:other@{domain}>"]
