# A phone with a programmable SIM of the test PLMN, for --routed --topology plmn-001-01. Its home
# domain and identities follow from the IMSI. Put your own SIM's keys here.
format: 1
name: SIM phone
imsi: "001010000000001"
mnc-digits: 2
msisdn: "+12025550101"
aka:
  k: 465b5ce8b199b49faa5f0a2ee238a6bc
  opc: cd63cb71954a9f4e48a5994e37a02baf
  amf: "8000"
wait: 2min
