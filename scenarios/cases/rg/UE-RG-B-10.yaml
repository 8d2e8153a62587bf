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
  - {only: digest, include: dial}
  - {only: aka, step: 11, include: dial}
  - {include: ring-back, judged: false}
  - {include: connect, judged: false}
  - {include: far-hang-up, judged: false}
