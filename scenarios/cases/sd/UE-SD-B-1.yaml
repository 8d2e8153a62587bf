format: 1
id: UE-SD-B-1
title: The UE picks one codec from an offer of several
family: SD
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: ring, judged: false}
  - {include: pick-up, with: {also: TS24229-6.1-43}}
  - {include: hang-up, judged: false}
