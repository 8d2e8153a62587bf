format: 1
name: frozen
builtin: true
public-id: sip:UEa1_public_1@under.test.com
private-id: UEa1_private@under.test.com
password: "007"
aka: {k: 000102030405060708090a0b0c0d0e0f, opc: 101112131415161718191a1b1c1d1e1f, amf: "8000"}
timers: {t1: 1s, t2: 8s, t4: 9s}
wait: 20s
quiet: 10s
lacks: [reg-event]
faults: [TS24229-5.1-42]
