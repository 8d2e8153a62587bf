"""Builds captures with scapy, and runs `imsrig check` on them."""

import json
import struct
import subprocess

from scapy.layers.inet import IP, TCP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.ipsec import ESP, SecurityAssociation

from support import handset
from support.netns import IMSRIG

RAW = 101  # the link type of bare IP
CIPHERS = {"null": ("NULL", None), "aes-cbc": ("AES-CBC", handset.CK),
           "des-ede3-cbc": ("3DES", handset.CK + handset.CK[:8])}
INTEGRITIES = {handset.SHA1: ("HMAC-SHA1-96", handset.IK + bytes(4)),
               handset.MD5: ("HMAC-MD5-96", handset.IK)}


def ip(src, dst):
    return (IPv6 if ":" in src else IP)(src=src, dst=dst)


class Line:
    """Turns one Handset's messages into IP packets."""

    def __init__(self, phone):
        self.phone = phone
        self.next = {}  # TCP's sequence number, by ports
        self.sas = {}

    def protect(self, spi, packet):
        if spi not in self.sas:
            integrity, cipher = self.phone.offers[0]
            self.sas[spi] = SecurityAssociation(
                ESP, spi=spi, crypt_algo=CIPHERS[cipher][0], crypt_key=CIPHERS[cipher][1],
                auth_algo=INTEGRITIES[integrity][0], auth_key=INTEGRITIES[integrity][1])
        return self.sas[spi].encrypt(type(packet)(bytes(packet)))

    def segments(self, ports, data, size):
        # Near the top, so that the numbers wrap.
        seq, ack = (self.next.setdefault(p, 2**32 - 300) for p in (ports, ports[::-1]))
        self.next[ports] = seq + len(data)
        return [TCP(sport=ports[0], dport=ports[1], flags="PA", seq=(seq + at) % 2**32,
                    ack=ack % 2**32) / data[at:at + size] for at in range(0, len(data), size)]

    def packets(self, messages, segment=1400):
        out = []
        for m in messages:
            way = 1 if m.from_ue else -1
            hosts = (self.phone.address, self.phone.pcscf)[::way]
            ports = (m.ue_port, m.pcscf_port)[::way]
            for payload in (self.segments(ports, m.data, segment) if m.tcp else
                            [UDP(sport=ports[0], dport=ports[1]) / m.data]):
                packet = ip(*hosts) / payload
                out.append(self.protect(m.spi, packet) if m.spi else packet)
        return out


def udp(src, dst, text, ports=(5060, 5060)):
    return ip(src, dst) / UDP(sport=ports[0], dport=ports[1]) / text.encode()


def pcap(frames, link=RAW, snap=65535, order="<"):
    out = [struct.pack(order + "IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, snap, link)]
    for n, frame in enumerate(map(bytes, frames)):
        out += [struct.pack(order + "IIII", 1700000000 + n // 100, n % 100 * 10000,
                            len(frame[:snap]), len(frame)), frame[:snap]]
    return b"".join(out)


def pcapng(frames, links, order="<"):
    """Each frame is a pair: its index in `links`, and its bytes."""
    def block(kind, body):
        body += bytes(-len(body) % 4)
        length = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + length + body + length

    out = [block(0x0a0d0d0a, struct.pack(order + "IHHq", 0x1a2b3c4d, 1, 0, -1))]
    out += [block(1, struct.pack(order + "HHI", link, 0, 65535 + n))
            for n, link in enumerate(links)]
    for n, (interface, frame) in enumerate(frames):
        data = bytes(frame)
        out.append(block(6, struct.pack(order + "5I", interface, 395812, n * 10000, len(data),
                                        len(data)) + data))
    return b"".join(out)


class Checked:
    """One run of `imsrig check` on files, which are given as paths or as their contents."""

    def __init__(self, folder, *files, options=(), stdin=None):
        out = folder / f"checked-{len(list(folder.glob('checked-*')))}"
        out.mkdir()
        paths = []
        for n, content in enumerate(files):
            paths.append(out / f"file{n}" if isinstance(content, bytes) else content)
            if isinstance(content, bytes):
                paths[-1].write_bytes(content)
        done = subprocess.run([IMSRIG, "check", *paths, *options, "--out", out], input=stdin,
                              capture_output=True, timeout=120, check=False)
        self.status, self.stdout, self.stderr = (done.returncode, done.stdout.decode(),
                                                 done.stderr.decode())
        assert "Sanitizer" not in self.stderr and "runtime error" not in self.stderr, self.stderr
        result = out / "result.json"
        self.ues = json.loads(result.read_text())["cases"] if result.exists() else []

    @property
    def ue(self):
        assert len(self.ues) == 1, self.stdout + self.stderr
        return self.ues[0]


def requirements(entry, *outcomes):
    return {c["requirement"] for c in entry["checks"] if c["outcome"] in outcomes}


def failures(entry):
    return requirements(entry, "fail")


def ladder(entry):
    """The text of each message, without retransmissions."""
    return [m["text"] for m in entry["messages"] if not m.get("repeat")]


def notes(entry):
    return "\n".join(entry.get("notes", []))
