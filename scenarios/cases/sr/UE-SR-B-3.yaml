format: 1
id: UE-SR-B-3
title: The UE answers 405 to a REGISTER
family: SR
auth: [digest, aka]
preamble: [register, subscribe]
steps:
  - {at: P-CSCFa1, send: REGISTER}
  - expect: 405 REGISTER
    rules: [generic_3XX-6XX, RFC3261-8.2-6, RFC3261-21.4-4]
    except: [RFC3261-8.2-41, RFC3261-8.2-44]
    proves: PROFILE-405
