format: 1
id: UE-SE-B-6
title: The caller cancels while the UE rings
family: SE
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {include: ring, judged: false}
  - {at: UEa2, send: CANCEL}
  - {expect: 200 CANCEL, rules: generic_200-CANCEL}
  - expect: 300-699 INVITE
    rules: [generic_3XX-6XX, RFC3261-9.2-2]
    except: [RFC3261-8.2-41, RFC3261-8.2-43]
