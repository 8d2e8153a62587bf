#!/usr/bin/python3
"""Times `imsrig check` against `tshark -Y sip`, and takes its peak memory at two sizes.

The capture is all signalling, which is the most work for each byte: 100 phones that register,
subscribe, call and deregister over and over, inside ESP with the null cipher.
"""

import argparse
import pathlib
import re
import subprocess
import sys
import tempfile

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support import captures, handset  # noqa: E402

PHONES = 100


def one_round():
    """The records of one session of each phone, and the number of messages in all and sent."""
    frames, sent = [], 0
    for n in range(PHONES):
        phone = handset.Handset(address=f"198.51.100.{10 + n}", imsi=f"00101{n:010}",
                                offers=((handset.SHA1, "null"),))
        messages = phone.session()
        frames += captures.Line(phone).packets(messages)
        sent += sum(m.from_ue for m in messages)
    return captures.pcap(frames)[len(captures.pcap([])):], len(frames), sent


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


def row(name, path, figures):
    print(f"| {name} | {path.stat().st_size / 1e6:.0f} MB | {figures[0]:.1f} s | "
          f"{figures[1]:.1f} s | {figures[2]:.0f} MB |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=1000, help="the larger size")
    size = parser.parse_args().megabytes * 10**6
    records, messages, sent = one_round()
    print("| Command | Capture | Elapsed | CPU | Peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        path = folder / "load.pcap"
        for part in (size // 4, size):
            rounds = write(path, records, part)
            ours = measure(folder, captures.IMSRIG, "check", path)
            judged = re.findall(r"(\d+) messages from", (folder / "out").read_text())
            assert sum(map(int, judged)) == rounds * sent, "imsrig did not judge every message"
            row("`imsrig check`", path, ours)
        theirs = measure(folder, "tshark", "-n", "-r", path, "-Y", "sip", "-o",
                         "esp.enable_null_encryption_decode_heuristic:TRUE")
        with open(folder / "out", "rb") as lines:
            assert sum(1 for _ in lines) == rounds * messages, "tshark did not show every message"
        row("`tshark -Y sip`", path, theirs)
    print(f"\n{rounds * messages} messages, in {ours[0] / theirs[0]:.2f} of tshark's time.")


if __name__ == "__main__":
    main()
