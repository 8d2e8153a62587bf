format: 1
id: X-VOLTE-OUT
title: The UE makes a call with preconditions
family: X
auth: [digest, aka]
needs: [preconditions]
preamble: [register, subscribe]
steps:
  - set: {preconditions: "on"}
  - do: call
  - expect: initial-INVITE
    as: invite
    rules: generic_INVITE
    require:
      - {id: RFC3262-4-supported, header: Supported, equals: 100rel}
      - {id: RFC3312-5-status, sdp: "a=curr:qos", is: present}
      - {id: RFC3312-5-status, sdp: "a=des:qos", is: present}
  - {receives: 183 INVITE, as: progress}
  - expect: PRACK
    rules: generic_sip_message
    proves: RFC3262-4-prack
    require:
      - {id: RFC3262-4-prack, header: RAck, matches: "^{progress.RSeq} +{invite.CSeq}$"}
  - receives: 200 PRACK
  # UEa2 rings only once the UE has said, in its INVITE, PRACK or UPDATE, that it has its resources.
  - receives: 180 INVITE
  - connect
  - hang-up
