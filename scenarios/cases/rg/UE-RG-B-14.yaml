format: 1
id: UE-RG-B-14
title: The UE registers anew after a 504 to its refresh
family: RG
auth: [digest, aka]
preamble: [brief-registration]
steps:
  - {include: failed-refresh, with: {status: 504}}
