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
from typing import NamedTuple

from scapy.layers.inet import UDP

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support import captures, handset  # noqa: E402

PHONES = 100
IN_CALL = 11  # messages of a session, up to the ACK
MIXES = {"calls with speech": 1000, "SIP only": 0}  # RTP packets in a call
PATIENCE = 2  # tshark is stopped after this many times imsrig's time; it may need a hundred
TIMED_OUT = 124


class Figures(NamedTuple):
    seconds: float
    megabytes: float
    finished: bool


def one_round(speech: int) -> tuple[bytes, int, int]:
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


def write(path: pathlib.Path, records: bytes, size: int) -> int:
    """Each round gets its own branches and Call-IDs, or it would be a mere retransmission."""
    rounds = -(-size // len(records))
    with open(path, "wb") as out:
        out.write(captures.pcap([]))
        for n in range(rounds):
            out.write(records.replace(b"z9hG4bK00101", b"z9hG4bK%05d" % n)
                      .replace(b"-00101", b"-%05d" % n))
    return rounds


def measure(folder: pathlib.Path, *argv: object) -> Figures:
    """The output is left in folder/out."""
    with open(folder / "out", "wb") as out:
        done = subprocess.run(["/usr/bin/time", "-o", folder / "time", "-f", "%e %M",
                               *map(str, argv)],
                              stdout=out, stderr=subprocess.PIPE, text=True, check=False)
    if done.returncode not in (0, 1, TIMED_OUT):
        sys.exit(f"{argv[0]} ended with {done.returncode}: {done.stderr}")
    elapsed, peak = map(float, (folder / "time").read_text().split()[-2:])
    return Figures(elapsed, peak / 1024, done.returncode != TIMED_OUT)


def compare(folder: pathlib.Path, mix: str, size: int) -> bool:
    def row(name: str, figures: Figures, note: str = "") -> None:
        print(f"| {mix}, {path.stat().st_size / 1e6:.0f} MB | `{name}` | "
              f"{figures.seconds:.1f} s{note} | {figures.megabytes:.0f} MB |", flush=True)

    records, messages, sent = one_round(MIXES[mix])
    path = folder / "load.pcap"
    ours = []
    for part in (size // 2, size):
        rounds = write(path, records, part)
        ours.append(measure(folder, captures.IMSRIG, "check", path))
        row("imsrig check", ours[-1])
        judged = re.findall(r"(\d+) messages from", (folder / "out").read_text())
        assert sum(map(int, judged)) == rounds * sent, "imsrig did not judge every message"
    theirs = measure(folder, "timeout", f"{PATIENCE * ours[1].seconds + 1:.1f}", "tshark", "-n",
                     "-r", path, "-Y", "sip", "-o",
                     "esp.enable_null_encryption_decode_heuristic:TRUE")
    with open(folder / "out", "rb") as lines:
        share = sum(1 for _ in lines) / (rounds * messages)
    assert share == 1 or not theirs.finished, "tshark did not show every message"
    row("tshark -Y sip", theirs, "" if theirs.finished else f", stopped at {share:.0%}")
    return ours[1].seconds < theirs.seconds and ours[1].megabytes < 1.1 * ours[0].megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=1000, help="the larger size")
    size = parser.parse_args().megabytes * 10**6
    print("| Capture | Command | Elapsed | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(pathlib.Path(folder), mix, size) for mix in MIXES]
    if not all(met):
        sys.exit("imsrig was slower than tshark, or its memory grew with the capture")


if __name__ == "__main__":
    main()
