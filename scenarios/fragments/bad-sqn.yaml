# The network challenges with a stale SQN, and the device asks to resynchronise.
format: 1
fragment:
  - receives: 401 REGISTER
  - expect: REGISTER
    rules: generic_re_REGISTER
    except: TS24229-5.1-187
    also: [TS33203-6.1-26, RFC3261-21.4-1, TS24229-5.1-250, TS24229-5.1-252, TS33203-7.3-5,
           RFC3261-8.1-62, TS24229-5.1-251, TS24229-5.1-248, RFC3310-3.4-1]
