format: 1
id: UE-SD-B-1
title: The UE picks one codec from an offer of several
family: SD
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  # UEa2's usual offer has several codecs, and unlike the profile's has some that phones know.
  - {include: ring, judged: false}
  - {include: pick-up, with: {also: TS24229-6.1-43}}
  - {include: hang-up, judged: false}
