format: 1
id: UE-SR-B-9
title: The UE answers 480 or 486 when it is busy
family: SR
auth: [digest, aka]
needs: [busy]
preamble: [register, subscribe]
steps:
  - do: busy
  - {include: bad-call, with: {answer: "480,486 INVITE", proves: PROFILE-486}}
