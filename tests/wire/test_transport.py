"""SIP over UDP and TCP on a real link, well formed and not."""

import random
import socket

import pytest

from support import netns
from support.peer import Peer
from support.sipp import device_file

SECOND_UE6 = "3ffe:501:ffff:1000::2000"


@pytest.fixture(name="rig")
def rig_fixture(cable, tmp_path):
    cable.add_address(f"{netns.UE4}/24", netns.ROUTER4)
    return cable.serve("--topology", "dual-stack", "--device", device_file(tmp_path))


def test_both_transports_in_both_families(cable, rig):
    for pcscf in (netns.PCSCF6, netns.PCSCF4):
        for tcp in (False, True):
            peer = Peer(cable.device, pcscf, tcp=tcp)
            assert peer.is_served()
            peer.send(peer.register("X-Fragments: " + "x" * 9000))
            assert peer.status() == 401


def test_every_sip_node_takes_tcp(cable, rig):
    for node in ("100::10", "100::20", "100::30", "200::10", "200::20", "200::30", "2000::1000"):
        peer = Peer(cable.device, f"3ffe:501:ffff:{node}", tcp=True)
        peer.send(b"\r\n\r\n")
        assert peer.socket.recv(9) == b"\r\n"


def test_tcp_frames_split_and_joined_messages(cable, rig):
    peer = Peer(cable.device, tcp=True)
    for byte in peer.register():
        peer.send(bytes([byte]))
    assert peer.status() == 401

    last = peer.register()
    peer.send(peer.register("Content-Type: a/b", length=4) + b"\r\n\r\n" + peer.register() +
              b"\r\n" + last[:50])
    assert [peer.status(), peer.status()] == [401, 401]
    peer.send(last[50:])
    assert peer.status() == 401


def test_a_stalled_peer_holds_up_nobody(cable, rig):
    stalled = Peer(cable.device, tcp=True)
    stalled.send(stalled.register(length=10) + b"12345")
    assert Peer(cable.device, tcp=True).is_served()
    stalled.send(b"67890")
    assert stalled.status() == 401


def test_what_cannot_be_framed_gets_400_and_ends_the_connection(cable, rig):
    for length in ("-1", "many", 70000):
        peer = Peer(cable.device, tcp=True)
        peer.send(peer.register(length=length))
        assert peer.status() == 400
        assert peer.is_closed()
    peer = Peer(cable.device, tcp=True)
    peer.send(peer.register(length=10) + b"12345")
    peer.socket.shutdown(socket.SHUT_WR)
    assert peer.status() == 400


def test_an_endless_message_is_cut_off(cable, rig):
    endless = Peer(cable.device, tcp=True)
    endless.send(endless.register()[:-2] + b"Subject: ")
    with pytest.raises(ConnectionError):
        for _ in range(1000):
            endless.send(b"x" * 65536)
    assert Peer(cable.device, tcp=True).is_served()


def test_one_address_gets_64_connections(cable, rig):
    cable.add_address(f"{SECOND_UE6}/64")
    peers = [Peer(cable.device, tcp=True, address=netns.UE6) for _ in range(64)]
    assert peers[-1].is_served()
    with pytest.raises(ConnectionError):
        Peer(cable.device, tcp=True, address=netns.UE6).socket.recv(1)
    assert Peer(cable.device, tcp=True, address=SECOND_UE6).is_served()

    peers[0].socket.shutdown(socket.SHUT_WR)
    assert peers[0].is_closed()
    assert Peer(cable.device, tcp=True, address=netns.UE6).is_served()


def test_a_malformed_request_gets_400(cable, rig):
    peer = Peer(cable.device)
    for good, bad in [(b"CSeq: 1", b"CSeq: one"), (b"Call-ID:", b"Call-ID"),
                      (b"Length: 0", b"Length: 99"), (b"To: <sip", b"To: <<sip"),
                      (b"REGISTER sip:under.test.com", b"REGISTER sip:[")]:
        peer.send(peer.register().replace(good, bad))
        assert peer.status() == 400, bad


def test_garbage_harms_nothing(cable, rig):
    dice = random.Random(1)
    witness = Peer(cable.device)
    udp = cable.device.socket()
    esp = cable.device.socket(kind=socket.SOCK_RAW, protocol=socket.IPPROTO_ESP)
    for round_ in range(300):
        message = bytearray(witness.register())
        for _ in range(dice.randrange(1, 9)):
            message[dice.randrange(len(message))] = dice.randrange(256)
        data = bytes(message[:dice.choice([0, 3, 40, 200, None, None])])
        for to in [(netns.PCSCF6, 5060), (netns.PCSCF6, 10001), (netns.DNS6, 53)]:
            udp.sendto(data, to)
        esp.sendto(data, (netns.PCSCF6, 0))
        if round_ % 50 == 49:
            assert Peer(cable.device).is_served()


def test_a_protected_port_hears_no_tcp_in_clear(cable, rig):
    tcp = [cable.device.socket(family, socket.SOCK_RAW, socket.IPPROTO_TCP)
           for family in (socket.AF_INET6, socket.AF_INET)]
    for pcscf, port in [(netns.PCSCF6, 10001), (netns.PCSCF4, 10017)]:
        client = cable.device.socket(tcp[":" not in pcscf].family, socket.SOCK_STREAM)
        client.setblocking(False)
        client.connect_ex((pcscf, port))
        assert Peer(cable.device, pcscf).is_served()
    rig.expect("(?s)(SYN in clear to a protected port.*){2}")
    for raw in tcp:
        raw.setblocking(False)
        with pytest.raises(BlockingIOError):
            raw.recv(100)


def test_a_capture_holds_each_packet_once_as_it_was_on_the_wire(cable, tmp_path):
    cable.device.ip("link set eth0 gso_max_segs 1")
    rig = cable.serve("--device", device_file(tmp_path), "--out", "out")
    for tcp in (False, True):
        peer = Peer(cable.device, tcp=tcp)
        padding = ["Via: SIP/2.0/TCP a;branch=z9hG4bK1;x=" + "x" * 5000] if tcp else []
        peer.send(peer.register(*padding))
        assert peer.status() == 401
    assert rig.stop() in (0, 1)

    fields = ["frame.len", "udp.checksum.status", "tcp.checksum.status", "icmpv6.type", "sip.CSeq"]
    (capture,) = rig.out.rglob("*.pcapng")
    read = cable.device.run(
        "tshark", "-n", "-r", capture, "-oudp.check_checksum:TRUE", "-otcp.check_checksum:TRUE",
        "-Y", f"ipv6.addr == {netns.UE6} || icmpv6", "-Tfields", *(f"-e{f}" for f in fields))
    sizes, udp, tcp, icmp, sip = zip(*(line.split("\t") for line in read.stdout.splitlines()))
    assert max(map(int, sizes)) == 1500
    assert set(udp + tcp) == {"", "1"}  # good
    assert "143" not in icmp  # MLD
    assert sip.count("1 REGISTER") == 4
