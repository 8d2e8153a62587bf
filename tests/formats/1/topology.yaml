format: 1
title: One home network
domain: under.test.com

link:
  prefix: 3ffe:501:ffff:1000::/64
  ue-name: node.under.test.com
  ue-address: 3ffe:501:ffff:1000::1000
  advertise: {managed: true, other: true, autonomous: true}

nodes:
  R1:
    kind: router
    name: r1.under.test.com
    address: 3ffe:501:ffff:1000::1
  DHCP:
    kind: dhcp
    name: dhcp.under.test.com
    address: 3ffe:501:ffff:100::50
  DNS:
    kind: dns
    name: dns.under.test.com
    address: 3ffe:501:ffff:100::40
  HSS:
    kind: hss

  P-CSCFa1:
    kind: p-cscf
    name: p.a1.under.test.com
    address: 3ffe:501:ffff:100::10
    port: 5060
    protected-ports: {server: 10001, client: 10002-10017}
  I-CSCFa1:
    kind: i-cscf
    name: i.a1.under.test.com
    address: 3ffe:501:ffff:100::20
  S-CSCFa1:
    kind: s-cscf
    name: s.a1.under.test.com
    address: 3ffe:501:ffff:100::30
  S-CSCFa3:
    kind: s-cscf
    name: s.a3.under.test.com
    address: 3ffe:501:ffff:300::30

  UEa2:
    kind: ue
    name: nodea2.under.test.com
    address: 3ffe:501:ffff:2000::1000
    public-id:
      - sip:UEa2_public_1@under.test.com
      - tel:+12025550102
  UEa2b:
    kind: ue
    name: nodea2b.under.test.com
    address: 3ffe:501:ffff:2000::1001
    public-id: sip:UEa2b_public_1@under.test.com
  UEa3:
    kind: ue
    name: nodea3.under.test.com
    address: 3ffe:501:ffff:2000::1002
    public-id: sip:UEa3_public_1@under.test.com
