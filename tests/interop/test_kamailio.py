"""Calls complete with Kamailio as an external node of the second network."""

import pytest

from support import netns, plain_ue

FAR_UE = "3ffe:501:ffff:2000::1000"
ADDRESSES = {"I-CSCFa2": "3ffe:501:ffff:200::20", "S-CSCFa2": "3ffe:501:ffff:200::30"}

# It finds the rig's nodes by name, through the rig's DNS.
CONFIG = """#!KAMAILIO
debug = 1
log_stderror = yes
children = 1
disable_tcp = yes
auto_aliases = no
dns_try_ipv6 = yes
dns_cache_flags = 4
loadmodule "tm.so"
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "rr.so"
loadmodule "xlog.so"
loadmodule "textops.so"
loadmodule "siputils.so"
request_route {
    xlog("L_WARN", "relayed $rm\\n");
    if (has_totag()) {
        loose_route();
    } else {
        remove_hf("Route");
        record_route();
        if ($rU == "UEa2_public_1") {
            $ru = "sip:UEa2_public_1@nodea2.under.test.com:5060";
            $du = "sip:ONWARD:5060";
        } else {
            $du = "sip:i.a1.under.test.com:5060";
        }
    }
    t_relay();
}
"""


def start(cable, proxy, onward, external):
    """A rig with user1 registered, and Kamailio on the devices' link in the place of `proxy`."""
    topology = (netns.ROOT / "topologies/two-networks.yaml").read_text()
    for node in (proxy, *external):
        topology = topology.replace(f"  {node}:\n", f"  {node}:\n    external: true\n")
    (cable.host.folder / "topology.yaml").write_text(topology)
    (cable.host.folder / "phone.yaml").write_text(plain_ue.DEVICE_FILE.format(count=1))
    (cable.device.folder / "kamailio.cfg").write_text(CONFIG.replace("ONWARD", onward))
    cable.add_address(f"{ADDRESSES[proxy]}/128")
    cable.serve("--topology", "topology.yaml", "--device", "phone.yaml")
    kamailio = cable.device.start("kamailio", "-DD", "-f", "kamailio.cfg", "-Y",
                                  cable.device.folder, "-l", f"udp:[{ADDRESSES[proxy]}]:5060")
    plain_ue.wait_bound(cable.device, kamailio, ADDRESSES[proxy], 5060)
    plain_ue.finish(plain_ue.start(cable.device, "register"))
    return kamailio


def assert_relayed_a_call(kamailio):
    for method in ("INVITE", "ACK", "BYE"):
        kamailio.expect(f"relayed {method}")


def test_a_call_reaches_our_far_end_through_kamailio_as_its_scscf(cable):
    kamailio = start(cable, "S-CSCFa2", "p.a2.under.test.com", ())
    plain_ue.finish(plain_ue.start(cable.device, "caller", callee="UEa2_public_1"))
    assert_relayed_a_call(kamailio)


@pytest.mark.parametrize("direction", ["out", "in"])
def test_a_call_completes_with_a_second_network_that_is_all_foreign(cable, direction):
    cable.add_address(f"{FAR_UE}/128")
    kamailio = start(cable, "I-CSCFa2", "nodea2.under.test.com", ("P-CSCFa2", "S-CSCFa2", "UEa2"))
    far = {"address": FAR_UE, "proxy": ADDRESSES["I-CSCFa2"]}
    if direction == "out":
        callee = plain_ue.start(cable.device, "callee", **far)
        caller = plain_ue.start(cable.device, "caller", callee="UEa2_public_1")
    else:
        callee = plain_ue.start(cable.device, "callee")
        caller = plain_ue.start(cable.device, "caller", [2], callee="user1", **far)
    plain_ue.finish(caller)
    plain_ue.finish(callee)
    assert_relayed_a_call(kamailio)
