# A phone on a cable (--interface), set up with the profile's identities. docs/devices.md describes
# every key. Without actions, the operator is prompted for each.
format: 1
name: lab phone
public-id: sip:UEa1_public_1@under.test.com
private-id: UEa1_private@under.test.com
password: "123456789"
aka:
  k: 465b5ce8b199b49faa5f0a2ee238a6bc
  op: cdc202d5123e20f62b6d676ac72cb318
  amf: "8000"
timers: {t1: 2s, t2: 16s, t4: 17s}
wait: 32s
# actions:
#   reset: [./phone, reset]
#   register: [./phone, on]
#   call: [./phone, dial, "{peer}"]
#   deregister: [./phone, off]
