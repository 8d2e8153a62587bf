"""SIPp as plain digest phones, user1 and up, that register, call or answer once or in bulk."""

import pathlib
from collections.abc import Sequence

from support import netns

DEVICE_FILE = """format: 1
name: plain
count: {count}
public-id: sip:user{{n}}@under.test.com
private-id: user{{n}}@under.test.com
password: secret
"""


def wait_bound(space: netns.Namespace, process: netns.Process, address: str, port: int) -> None:
    process.until(lambda: f"[{address}]:{port} " in space.run("ss", "-Hlun").stdout, "its port")


def start(space: netns.Namespace, scenario: str, users: Sequence[int] = (1,), *, count: int = 1,
          rate: int = 100, callee: str = "user2", address: str = netns.UE6, port: int = 5060,
          proxy: str = netns.PCSCF6) -> netns.Process:
    """Runs register, caller or callee `count` times. A callee is listening on return."""
    table = space.folder / f"{address}.{port}.csv"
    table.write_text("SEQUENTIAL\n" + "".join(
        f"user{n};[authentication username=user{n}@under.test.com password=secret]\n"
        for n in users))
    sipp = space.start(
        "sipp", f"[{proxy}]:5060", "-sf", pathlib.Path(__file__).with_name(f"{scenario}.xml"),
        "-inf", table, "-i", address, "-p", port, "-mp", 2 * port, "-s", callee, "-m", count,
        "-r", rate, "-l", count, "-auth_uri", "under.test.com", "-buff_size", 1 << 22, "-nostdin")
    if scenario == "callee":
        wait_bound(space, sipp, address, port)
    return sipp


def finish(sipp: netns.Process, seconds: float = 0) -> None:
    """Waits for a run that takes about so long, in which nothing may fail."""
    assert sipp.popen.wait(seconds + netns.PATIENCE) == 0, sipp.output
