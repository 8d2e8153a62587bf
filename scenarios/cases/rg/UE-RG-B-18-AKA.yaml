format: 1
id: UE-RG-B-18
title: The UE refuses a challenge with a bad MAC, and recovers
family: RG
auth: [aka]
needs: [reg-event]
preamble: [register, subscribe]
steps:
  - set: {challenge: bad-mac, keep-routing: true}
  - {step: 9, include: shorten, with: {expires: 100s}, judged: false}
  - receives: 401 REGISTER
  - expect: REGISTER
    rules: generic_re_REGISTER
    except: TS24229-5.1-187
    also: [TS33203-6.1-26, RFC3261-21.4-1, TS24229-5.1-250, TS24229-5.1-252, TS33203-7.3-5,
           RFC3261-8.1-62, TS24229-5.1-251, TS24229-5.1-247]
  - receives: 403 REGISTER
  - set: {challenge: always}
  - {at: P-CSCFa1, swallow: initial-REGISTER, times: 1}
  - {do: register, unless-within: 5s}
  - expect: initial-REGISTER
    rules: [generic_REGISTER, TS24229-5.1-243, TS24229-5.1-244, RFC3261-21.4-1]
  # The UE learns that its SAs are dead only when that REGISTER times out.
  - {do: register, unless-within: timer-f + 5s}
  - {step: 17, expect: initial-REGISTER, rules: [generic_REGISTER, TS33203-7.4-9]}
  - authenticate
  - subscribe
