"""Private network namespaces for tests that need a real link.

    def test_answers(cable):
        rig = cable.serve("--device", path)      # returns once the rig answers
        udp = cable.device.socket()              # a socket of the device's namespace
        udp.sendto(message, (netns.PCSCF6, 5060))
        cable.device.run("dig", "p.a1.under.test.com", "AAAA")
        assert rig.stop() == 0

The namespaces have no names: they last as long as this process holds them, so parallel tests cannot
collide and a killed test run leaves nothing behind.
"""

import contextlib
import ctypes
import json
import os
import pathlib
import re
import signal
import socket
import subprocess
import time

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
IMSRIG = os.path.abspath(os.environ.get("IMSRIG", ROOT / "build" / "imsrig"))
PATIENCE = 30  # seconds, for what should take a moment

# The addresses of the default topology.
UE6 = "3ffe:501:ffff:1000::1000"
ROUTER6 = "3ffe:501:ffff:1000::1"
PCSCF6 = "3ffe:501:ffff:100::10"
DNS6 = "3ffe:501:ffff:100::40"
# Those that the topology dual-stack adds.
UE4 = "192.0.2.100"
ROUTER4 = "192.0.2.1"
PCSCF4 = "198.51.100.10"
DNS4 = "198.51.100.40"

CLONE_NEWNET = 0x40000000
LIBC = ctypes.CDLL(None, use_errno=True)


def wait_until(condition, what, timeout=PATIENCE):
    """Returns the first true value of condition(). `what` may be a function giving the text."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what() if callable(what) else what}")
        time.sleep(0.01)
    return value


def descendants(pid):
    """The ids of all processes below one."""
    parents = {}
    for stat in pathlib.Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            parents[int(stat.parent.name)] = int(stat.read_text().rpartition(")")[2].split()[1])
    found = [pid]
    for parent in found:
        found += [child for child in parents if parents[child] == parent]
    return found[1:]


def is_running(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def _check(result):
    if result != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _current_namespace():
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY)


@contextlib.contextmanager
def _coming_back():
    home = _current_namespace()
    try:
        yield
    finally:
        _check(LIBC.setns(home, CLONE_NEWNET))
        os.close(home)


class Process:
    """A background command. Its standard output and error go to one file."""

    def __init__(self, argv, log, **options):
        self.log = log
        options.setdefault("stdin", subprocess.DEVNULL)
        with open(log, "wb") as out:
            self.popen = subprocess.Popen(
                argv, stdout=out, stderr=subprocess.STDOUT, start_new_session=True, **options)
        self.pid = self.popen.pid

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def until(self, condition, what, timeout=PATIENCE):
        """As wait_until, but fails at once if the process ends first."""
        def look():
            ended = self.popen.poll() is not None
            value = condition()
            assert value or not ended, f"ended before {what}:\n{self.output}"
            return value
        return wait_until(look, lambda: f"{what}:\n{self.output}", timeout)

    def expect(self, pattern, timeout=PATIENCE):
        """Waits for a regular expression in the output, and returns the match."""
        return self.until(lambda: re.search(pattern, self.output, re.M), repr(pattern), timeout)

    def wait(self, timeout=PATIENCE):
        """Returns the exit status."""
        wait_until(lambda: self.popen.poll() is not None,
                   lambda: f"the end of:\n{self.output}", timeout)
        return self.popen.returncode

    def stop(self, how=signal.SIGTERM):
        self.popen.send_signal(how)
        return self.wait()

    def kill(self):
        if self.popen.poll() is None:
            os.killpg(self.pid, signal.SIGKILL)
            self.popen.wait()


class Rig(Process):
    """A running imsrig."""

    out = None  # the folder of its results, if it was given one

    def status(self, field):
        text = pathlib.Path(f"/proc/{self.pid}/status").read_text()
        return re.search(rf"^{field}:\s*(.*)$", text, re.M).group(1)

    def wait_listening(self):
        """Waits until its ports are open, which is when it gives up its privileges."""
        def listening():
            if self.popen.returncode is not None:  # a quick run may be over already
                return re.search("^ready", self.output, re.M)
            return int(self.status("CapBnd"), 16) == 0
        self.until(listening, "its ports to open")

    def cases(self):
        """The cases of result.json, by id."""
        return {c["id"]: c for c in json.loads((self.out / "result.json").read_text())["cases"]}

    def finish(self):
        """Stops it as an operator would, so that the sanitizers have their say."""
        if self.popen.poll() is None:
            self.stop()
        assert not re.search(r"Sanitizer|runtime error:", self.output), self.output


class Namespace:
    """A network namespace, with what was opened and started in it."""

    def __init__(self, folder):
        if os.geteuid() != 0:
            pytest.skip("network namespaces need root")
        self.folder = pathlib.Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.resolver = self.folder / "resolv.conf"
        self.resolver.write_text(f"nameserver {DNS6}\n")
        self._cleanup = contextlib.ExitStack()
        self._started = 0
        with _coming_back():
            if LIBC.unshare(CLONE_NEWNET) != 0:
                pytest.skip("this machine does not allow network namespaces")
            self._fd = _current_namespace()
        self._cleanup.callback(os.close, self._fd)
        self.path = f"/proc/{os.getpid()}/fd/{self._fd}"
        for setting in ("accept_dad", "accept_ra"):
            self.sysctl(f"ipv6/conf/default/{setting}", 0)
        self.ip("link set lo up")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    @contextlib.contextmanager
    def entered(self):
        """Moves the calling thread inside. Sockets opened meanwhile stay there."""
        with _coming_back():
            _check(LIBC.setns(self._fd, CLONE_NEWNET))
            yield

    def sysctl(self, name, value):
        with self.entered():
            pathlib.Path("/proc/sys/net", name).write_text(str(value))

    def socket(self, family=socket.AF_INET6, kind=socket.SOCK_DGRAM, protocol=0):
        with self.entered():
            opened = self._cleanup.enter_context(socket.socket(family, kind, protocol))
        opened.settimeout(PATIENCE)
        return opened

    def ip(self, *commands):
        """Runs commands of ip(8), each one string, and returns their output."""
        with self.entered():
            done = subprocess.run(["ip", "-batch", "-"], input="\n".join(commands) + "\n",
                                  capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def wait_link(self, interface):
        wait_until(lambda: "state UP" in self.ip(f"link show {interface}"), f"{interface} to be up")

    def command(self, *argv):
        """An argument list that runs argv inside, with self.resolver as its /etc/resolv.conf."""
        script = 'mount --bind "$0" /etc/resolv.conf && exec "$@"'
        return ["setpriv", "--pdeathsig", "KILL", "nsenter", f"--net={self.path}", "unshare",
                "--mount", "sh", "-c", script, str(self.resolver), *map(str, argv)]

    def run(self, *argv, check=True, timeout=PATIENCE, **options):
        done = subprocess.run(self.command(*argv), capture_output=True, text=True,
                              errors="replace", timeout=timeout, check=False, **options)
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def start(self, *argv, kind=Process, **options):
        """Starts a command, which is killed with the namespace."""
        self._started += 1
        options.setdefault("cwd", self.folder)
        process = kind(self.command(*argv), self.folder / f"{self._started}.log", **options)
        self._cleanup.callback(process.kill)
        return process

    def imsrig(self, *args, under=(), program=IMSRIG, env=None):
        """Starts imsrig, perhaps `under` another command, and does not wait for it."""
        args = [str(arg) for arg in args]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("SUDO_")}
        env = {**inherited, "IMSRIG_STATE": str(self.folder / "state"), **(env or {})}
        rig = self.start(*under, program, *args, kind=Rig, env=env)
        if "--out" in args:
            rig.out = self.folder / args[args.index("--out") + 1]
        self._cleanup.callback(rig.finish)
        return rig

    def serve(self, *args, **options):
        rig = self.imsrig("serve", *args, **options)
        rig.expect(r"^ready")
        return rig


class Cable:
    """The namespaces `host`, where imsrig starts, and `device`, joined by eth0 in each.

    The device has the profile's address and a default route. It ignores router advertisements
    until device.sysctl("ipv6/conf/eth0/accept_ra", 1).
    """

    def __init__(self, host, device):
        self.host, self.device = host, device
        # Unequal indexes make the kernel report carrier changes at once, not within a second.
        host.ip(f"link add eth0 index 20 type veth peer name eth0 index 21 netns {device.path}",
                "link set eth0 addrgenmode none", "link set eth0 up")
        device.ip("link set eth0 up")
        device.wait_link("eth0")
        host.wait_link("eth0")
        self.add_address(f"{UE6}/64", ROUTER6)

    def add_address(self, address, router=None):
        """Gives the device a further ADDRESS/BITS, of either family."""
        self.device.ip(f"address add {address} dev eth0" + (" nodad" if ":" in address else ""),
                       *([f"route replace default via {router} dev eth0"] if router else []))

    def plug(self, plugged):
        """Takes the carrier away at the device's end, or gives it back."""
        self.device.sysctl("ipv6/conf/eth0/keep_addr_on_down", 1)
        self.device.ip(f"link set eth0 {'up' if plugged else 'down'}")
        if plugged:
            self.device.wait_link("eth0")
            self.host.wait_link("eth0")
            self.device.ip(f"route replace default via {ROUTER6} dev eth0")

    def serve(self, *args, **options):
        """Starts `imsrig serve` on the cable, and waits for its `ready` line."""
        return self.host.serve("--interface", "eth0", *args, **options)

    def run(self, *args, **options):
        """Starts `imsrig run` on the cable, and waits until it listens. See Rig.cases."""
        out = () if "--out" in args else ("--out", "out")
        rig = self.host.imsrig("run", "--interface", "eth0", *args, *out, **options)
        rig.wait_listening()
        return rig


@pytest.fixture(name="host")
def host_fixture(tmp_path):
    """A namespace to start imsrig in, for launched devices and --routed."""
    with Namespace(tmp_path / "host") as namespace:
        yield namespace


@pytest.fixture(name="cable")
def cable_fixture(host, tmp_path):
    with Namespace(tmp_path / "device") as device:
        yield Cable(host, device)
