# The built-in UE, which runs when there is no --device. Any other file with "builtin: true" takes
# the identities and credentials that it leaves out from here. The keys are TS 35.208's test set 1.
format: 1
name: built-in UE
builtin: true
public-id: sip:UEa1_public_1@under.test.com
public-ids: ["tel:+12025550101"]
private-id: UEa1_private@under.test.com
password: "123456789"
aka:
  k: 465b5ce8b199b49faa5f0a2ee238a6bc
  op: cdc202d5123e20f62b6d676ac72cb318
  amf: "8000"
