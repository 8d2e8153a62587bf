format: 1
id: UE-SR-B-11
title: The UE answers 489 to a NOTIFY for an unknown event
family: SR
auth: [digest, aka]
needs: [reg-event]
preamble:
  - {edit: NOTIFY, changes: {set: "Event: foo"}}
  - register
steps:
  - {step: 5, expect: initial-SUBSCRIBE}
  - receives: 2xx SUBSCRIBE
  - receives: NOTIFY
  - expect: 489 NOTIFY
    rules: generic_3XX-6XX
    except: [RFC3261-8.2-42, RFC3261-8.2-43]
    proves: PROFILE-489
