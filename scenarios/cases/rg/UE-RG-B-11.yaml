format: 1
id: UE-RG-B-11
title: The UE asks for a longer refresh after a 423
family: RG
auth: [digest, aka]
preamble: [brief-registration]
steps:
  # The profile's Min-Expires is the 600000 that the UE asks for anyway, which would prove nothing.
  - {at: S-CSCFa1, respond: 423, to: re-REGISTER, headers: "Min-Expires: 800000"}
  - {set: {challenge: always}, only: digest}
  - {step: 9, expect: re-REGISTER, patience: 60s}
  - receives: 423 REGISTER
  - {expect: re-REGISTER, rules: [generic_re_REGISTER, RFC3261-21.4-1], proves: TS24229-5.1-171}
  - accept
