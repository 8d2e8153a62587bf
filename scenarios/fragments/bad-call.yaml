# An INVITE that was changed on its last hop reaches the device, which must refuse it.
format: 1
params: [changes, answer, also, proves, udp-only]
fragment:
  - {at: UEa2, send: INVITE, changes: $changes, udp-only: $udp-only}
  - expect: $answer
    rules: generic_3XX-6XX
    except: [RFC3261-8.2-41, RFC3261-8.2-44]
    also: $also
    proves: $proves
