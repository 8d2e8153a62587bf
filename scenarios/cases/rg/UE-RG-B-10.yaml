format: 1
id: UE-RG-B-10
title: The UE follows the Service-Route of its latest registration
family: RG
auth: [digest, aka]
preamble: [brief-registration]
steps:
  - set: {service-route: S-CSCFa3}
  - {set: {challenge: always}, only: digest}
  - {step: 9, expect: re-REGISTER, patience: 60s}
  - accept
  # If the 200 was lost, the UE asks again in this pause. Until then the old route is the right one.
  - {only: digest, include: dial, with: {pause: 2 * t1}}
  - {only: aka, step: 11, include: dial, with: {pause: 2 * t1}}
  - {include: ring-back, judged: false}
  - {include: connect, judged: false}
  - {include: far-hang-up, judged: false}
