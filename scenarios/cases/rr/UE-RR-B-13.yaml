format: 1
id: UE-RR-B-13
title: The UE acknowledges a 415 to its call
family: RR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  # The profile wants a UE with two types of media, but judges only the ACK, which needs none.
  - include: refused-call
    with:
      at: UEa2
      status: 415
      headers: "Accept: application/sdp, application/3gpp-ims+xml"
