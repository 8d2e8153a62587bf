"""A bench with the built-in UE and a console on loopback, and a client of its API."""

import contextlib
import http.client
import itertools
import json
import os
import socket
import urllib.parse

from support import netns

# The built-in UE, which waits for the operator's word and then breaks one requirement.
FAULTY = """\
format: 1
name: demo
builtin: true
actions: {register: ask}
faults: [TS24229-5.1-42]
"""
TOKEN = "a-token-for-tests"


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def json(self):
        return json.loads(self.body)


class Console:
    def __init__(self, rig, token):
        self.rig, self.token = rig, token
        self.url = rig.expect(r"http://\S+/").group()
        rig.expect(r"^ready")
        self.port = urllib.parse.urlsplit(self.url).port

    def send(self, method, path, body=None, headers=None):
        """Returns the response unread. The path is relative to /api/v1 unless it starts with /."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=netns.PATIENCE)
        given = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        connection.request(method, path if path.startswith("/") else f"/api/v1/{path}",
                           body if body is None or isinstance(body, bytes) else json.dumps(body),
                           {"Connection": "close", **given, **(headers or {})})
        return connection.getresponse()

    def request(self, *args, **options):
        with self.send(*args, **options) as response:
            return Reply(response)

    def get(self, path):
        reply = self.request("GET", path)
        assert reply.status == 200, reply.body
        return reply.json

    def post(self, path, **body):
        reply = self.request("POST", path, body)
        assert reply.status in (200, 201), reply.body
        return reply.json

    def wait_ended(self, run):
        self.rig.until(lambda: self.get(f"runs/{run['id']}")["ended"], "the end of the run")
        return self.get(f"runs/{run['id']}/cases")["items"]

    def run(self, *cases, **options):
        return self.wait_ended(self.post("runs", cases=cases, **options))

    def wait_prompt(self, device="demo"):
        return self.rig.until(lambda: self.get(f"devices/{device}")["prompt"], "a prompt")

    def events(self, query=""):
        """An iterator of (name, data), which has read the greeting and so misses nothing."""
        def read(response):
            with response:
                for line in response:
                    assert line != b":\n" or next(heartbeats) < 4, "nothing happens"
                    if line.startswith(b"event: "):
                        yield line[7:].strip().decode(), json.loads(response.readline()[6:])

        heartbeats = itertools.count()
        stream = read(self.send("GET", f"events{query}"))
        assert next(stream)[0] == "hello"
        return stream

    def connect(self, receive_buffer=None):
        opened = socket.socket()
        if receive_buffer:
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
        opened.settimeout(netns.PATIENCE)
        opened.connect(("127.0.0.1", self.port))
        return opened


def until(events, name):
    """The events up to and including the next of that name."""
    seen = []
    for event in events:
        seen.append(event)
        if event[0] == name:
            return seen
    raise AssertionError(f"the stream ended with no {name}: {seen}")


@contextlib.contextmanager
def serving(folder, *devices, args=(), token=None):
    """Each device is the text of a device file."""
    argv = [netns.IMSRIG, "serve", "--console", "0", *map(str, args)]
    for number, text in enumerate(devices):
        (folder / f"device{number}.yaml").write_text(text)
        argv += ["--device", f"device{number}.yaml"]
    env = {k: v for k, v in os.environ.items() if k != "IMSRIG_CONSOLE_TOKEN"}
    if token:
        env["IMSRIG_CONSOLE_TOKEN"] = token
    rig = netns.Rig(argv, folder / "serve.log", cwd=folder, env=env)
    try:
        yield Console(rig, token)
    finally:
        try:
            rig.finish()
        finally:
            rig.kill()
