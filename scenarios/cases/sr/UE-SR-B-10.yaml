format: 1
id: UE-SR-B-10
title: The UE answers 482 to an INVITE that reaches it twice
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: ring, judged: false}
  - {at: S-CSCFa1, fork: same}
  - {receives: INVITE, as: twin}
  - expect: 482 INVITE
    to: twin
    rules: generic_3XX-6XX
    except: [RFC3261-8.2-41, RFC3261-8.2-44]
    proves: PROFILE-482
  - receives: ACK
  - {include: pick-up, judged: false}
  - {include: far-hang-up, judged: false}
