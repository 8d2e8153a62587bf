#!/usr/bin/python3
"""Times `imsrig check` against `tshark -Y sip`, and takes its peak memory at two sizes.

100 phones register, subscribe, call and deregister over and over, inside ESP with the null cipher.
One capture has ten seconds of speech in each call. The other is all SIP, the most work for a byte.
"""

import argparse
import pathlib
import re
import subprocess
import sys
import tempfile

from scapy.layers.inet import UDP

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support import captures, handset  # noqa: E402

PHONES = 100
IN_CALL = 11  # messages of a session, up to the ACK
MIXES = {"calls with speech": 1000, "SIP only": 0}  # RTP packets in a call


def one_round(speech):
    """The records of one session of each phone, and the number of messages in all and sent."""
    frames, count, sent = [], 0, 0
    for n in range(PHONES):
        phone = handset.Handset(address=f"198.51.100.{10 + n}", imsi=f"00101{n:010}",
                                offers=((handset.SHA1, "null"),))
        messages = phone.session()
        packets = captures.Line(phone).packets(messages)
        rtp = bytes(captures.ip(phone.address, "203.0.113.9") / UDP(sport=40000, dport=40000) /
                    (b"\x80\x62" + bytes(42)))
        frames += packets[:IN_CALL] + [rtp] * speech + packets[IN_CALL:]
        count += len(messages)
        sent += sum(m.from_ue for m in messages)
    return captures.pcap(frames)[len(captures.pcap([])):], count, sent


def write(path, records, size):
    """Each round gets its own branches and Call-IDs, or it would be a mere retransmission."""
    rounds = -(-size // len(records))
    with open(path, "wb") as out:
        out.write(captures.pcap([]))
        for n in range(rounds):
            out.write(records.replace(b"z9hG4bK00101", b"z9hG4bK%05d" % n)
                      .replace(b"-00101", b"-%05d" % n))
    return rounds


def measure(folder, *argv):
    """Seconds elapsed, seconds of CPU and peak MB. The output is left in folder/out."""
    with open(folder / "out", "wb") as out:
        done = subprocess.run(["/usr/bin/time", "-o", folder / "time", "-f", "%e %U %S %M", *argv],
                              stdout=out, stderr=subprocess.PIPE, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{argv[0]} ended with {done.returncode}: {done.stderr}")
    elapsed, user, system, peak = map(float, (folder / "time").read_text().split()[-4:])
    return elapsed, user + system, peak / 1024


def compare(folder, mix, size):
    def row(name, figures):
        print(f"| {mix}, {path.stat().st_size / 1e6:.0f} MB | `{name}` | {figures[0]:.1f} s | "
              f"{figures[1]:.1f} s | {figures[2]:.0f} MB |", flush=True)

    records, messages, sent = one_round(MIXES[mix])
    path = folder / "load.pcap"
    for part in (size // 2, size):
        rounds = write(path, records, part)
        row("imsrig check", measure(folder, captures.IMSRIG, "check", path))
        judged = re.findall(r"(\d+) messages from", (folder / "out").read_text())
        assert sum(map(int, judged)) == rounds * sent, "imsrig did not judge every message"
    row("tshark -Y sip", measure(folder, "tshark", "-n", "-r", path, "-Y", "sip", "-o",
                                 "esp.enable_null_encryption_decode_heuristic:TRUE"))
    with open(folder / "out", "rb") as lines:
        assert sum(1 for _ in lines) == rounds * messages, "tshark did not show every message"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=1000, help="the larger size")
    size = parser.parse_args().megabytes * 10**6
    print("| Capture | Command | Elapsed | CPU | Peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for mix in MIXES:
            compare(pathlib.Path(folder), mix, size)


if __name__ == "__main__":
    main()
