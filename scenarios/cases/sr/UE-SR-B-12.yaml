format: 1
id: UE-SR-B-12
title: The UE answers 500 to a BYE with too low a CSeq
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {edit: ACK, changes: {set: "CSeq: 1000 ACK"}}
  # Without 100rel and preconditions, no PRACK or UPDATE comes with a CSeq of its own.
  - set: {preconditions: "off"}
  - include: ring
    with: {changes: [{set: "CSeq: 1000 INVITE"}, {remove: Supported}]}
    judged: false
  - {include: pick-up, judged: false}
  - {at: UEa2, send: BYE, changes: {set: "CSeq: 1 BYE"}}
  - expect: 500 BYE
    rules: generic_3XX-6XX
    except: [RFC3261-8.2-42, RFC3261-8.2-43]
    proves: PROFILE-500
  - {at: UEa2, send: BYE, changes: {set: "CSeq: 1001 BYE"}}
  - expect: 200 BYE
