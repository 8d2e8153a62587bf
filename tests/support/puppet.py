"""A digest UE over UDP that does only what a test tells it, message by message.

    ue = Puppet(cable.device).online()
    ue.reply(ue.take("OPTIONS"), 200)

Each step conforms to the profile, so a test spells out only where its UE differs.
"""

import dataclasses
import hashlib
import json
import secrets
import time

from support.netns import PCSCF6, UE6
from support.sipp import DOMAIN, PASSWORD, PEER

ABILITIES = ["Allow: INVITE, ACK, CANCEL, BYE, NOTIFY, OPTIONS", "Allow-Events: reg",
             "Supported: path", "Accept: application/sdp, application/3gpp-ims+xml"]
# Timer F is 64 * T1. The margin lets a busy machine be late without changing a verdict.
QUICK = {"timers": {"t1": "10ms", "t2": "80ms", "t4": "100ms"}, "margin": "500ms",
         "quiet": "10s", "wait": "20s"}


def device_file(folder, **settings):
    path = folder / "device.yaml"
    path.write_text(json.dumps({
        "format": 1, "name": "puppet", "count": 1, "public-id": f"sip:u{{n}}@{DOMAIN}",
        "private-id": f"u{{n}}@{DOMAIN}", "password": PASSWORD, **settings}))
    return path


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


class Message:
    def __init__(self, data):
        self.data = data
        start, *self.lines = data.decode().partition("\r\n\r\n")[0].split("\r\n")
        first, self.target = start.split()[:2]
        self.status = int(self.target) if first == "SIP/2.0" else None
        self.kind = self.status or first

    def __getitem__(self, name):
        return ", ".join(line.split(":", 1)[1].strip() for line in self.copy(name))

    def copy(self, *names):
        return [line for line in self.lines if line.split(":")[0] in names]

    def values(self, name):
        return [value.strip() for value in self[name].split(",") if value]

    def answers(self, request):
        return self.status and self.copy("Call-ID", "CSeq") == request.copy("Call-ID", "CSeq")


@dataclasses.dataclass
class Dialog:
    local: str
    remote: str
    target: str
    route: list
    call_id: str = dataclasses.field(default_factory=lambda: secrets.token_hex(8))
    cseq: int = 0


class Puppet:
    def __init__(self, namespace, n=1, address=UE6):
        self.socket = namespace.socket()
        self.socket.bind((address, 5060))
        self.address, self.private = address, f"u{n}@{DOMAIN}"
        self.public = f"sip:{self.private}"
        self.contact = f"Contact: <sip:u{n}@[{address}]:5060>"
        self.supported = "path"
        self.seen = set()
        self.restart()

    def restart(self):
        self.inbox, self.route = [], []
        self.tag = secrets.token_hex(4)
        self.registration = self.dialog(self.public, f"sip:{DOMAIN}")
        self.nonce, self.count = "", 0

    def dialog(self, to, target=None):
        return Dialog(f"<{self.public}>;tag={secrets.token_hex(4)}", f"<{to}>", target or to,
                      self.route)

    def send(self, start, lines, sdp=False, port=5060):
        body = "" if not sdp else "\r\n".join([
            "v=0", f"o=- 1 1 IN IP6 {self.address}", "s=-", f"c=IN IP6 {self.address}", "t=0 0",
            "m=audio 49172 RTP/AVP 0", "b=AS:80", "a=rtpmap:0 PCMU/8000", ""])
        lines = [*lines, *["Content-Type: application/sdp"] * sdp]
        head = "\r\n".join([start, *lines, f"Content-Length: {len(body)}", "", ""])
        return self.resend(Message((head + body).encode()), port)

    def resend(self, message, port=5060):
        self.socket.sendto(message.data, (PCSCF6, port))
        return message

    def take(self, wanted):
        """Waits for a request with this method, or a message that passes this test. It sees no
        retransmissions, and keeps what else comes for later."""
        fits = wanted if callable(wanted) else lambda message: message.kind == wanted
        while not (message := next(filter(fits, self.inbox), None)):
            data = self.socket.recv(65536)
            if data not in self.seen:
                self.seen.add(data)
                self.inbox.append(Message(data))
        self.inbox.remove(message)
        return message

    def take_again(self, message):
        while self.socket.recv(65536) != message.data:
            pass

    def response(self, request, lowest=200):
        return self.take(lambda message: message.answers(request) and message.status >= lowest)

    def request(self, method, dialog, *lines, **options):
        dialog.cseq += method != "ACK"
        return self.send(f"{method} {dialog.target} SIP/2.0", [
            f"Via: SIP/2.0/UDP [{self.address}]:5060;branch=z9hG4bK{secrets.token_hex(8)}",
            "Max-Forwards: 70", *(f"Route: {hop}" for hop in dialog.route),
            f"From: {dialog.local}", f"To: {dialog.remote}", f"Call-ID: {dialog.call_id}",
            f"CSeq: {dialog.cseq} {method}", *lines], **options)

    def follow_up(self, method, invite, response=None):
        """A CANCEL, or the ACK for a refusal."""
        return self.send(f"{method} {invite.target} SIP/2.0", [
            *invite.copy("Via", "Max-Forwards", "Route", "From"), *(response or invite).copy("To"),
            *invite.copy("Call-ID"), f"CSeq: {invite['CSeq'].split()[0]} {method}"])

    def reply(self, request, status, *lines, **options):
        top, *vias = request.values("Via")
        to = request["To"] + ("" if "tag=" in request["To"] else f";tag={self.tag}")
        return self.send(f"SIP/2.0 {status} As Told", [
            f"Via: {top};received={PCSCF6}", *(f"Via: {via}" for via in vias), f"To: {to}",
            *request.copy("Record-Route", "From", "Call-ID", "CSeq"), *lines], **options)

    def send_register(self, expires=600000, **options):
        """With `expires` None it only asks for its bindings."""
        uri, answer = f"sip:{DOMAIN}", 'response=""'
        if self.nonce:
            self.count += 1
            nc, cnonce = f"{self.count:08x}", secrets.token_hex(4)
            digest = md5(md5(self.private, DOMAIN, PASSWORD), self.nonce, nc, cnonce, "auth",
                         md5("REGISTER", uri))
            answer = f'response="{digest}", algorithm=MD5, qop=auth, nc={nc}, cnonce="{cnonce}"'
        return self.request(
            "REGISTER", self.registration, f"Supported: {self.supported}",
            *[f"{self.contact};expires={expires}"] * (expires is not None),
            f'Authorization: Digest username="{self.private}", realm="{DOMAIN}", uri="{uri}", '
            f'nonce="{self.nonce}", {answer}', **options)

    def meet(self, challenge, expires=600000):
        self.nonce = challenge["WWW-Authenticate"].split('nonce="')[1].split('"')[0]
        self.count = 0
        return self.response(self.send_register(expires))

    def register(self, expires=600000):
        """Answers one challenge at most, and returns the last response."""
        self.nonce = ""
        response = self.response(self.send_register(expires))
        if response.status == 401:
            response = self.meet(response, expires)
        if response["Service-Route"]:
            self.route = [f"<sip:[{PCSCF6}]:5060;lr>", *response.values("Service-Route")]
        return response

    def send_subscribe(self, dialog, expires=600000, event="reg"):
        return self.request("SUBSCRIBE", dialog, self.contact, f"Event: {event}",
                            "Allow-Events: reg", f"Expires: {expires}",
                            "Accept: application/reginfo+xml")

    @staticmethod
    def confirm(dialog, response):
        dialog.remote, dialog.target = response["To"], response["Contact"].split(">")[0][1:]
        dialog.route = response.values("Record-Route")[::-1]
        return dialog

    def subscribe(self, status=200):
        """`status` is its answer to the NOTIFY."""
        dialog = self.dialog(self.public)
        self.subscription = self.confirm(dialog, self.response(self.send_subscribe(dialog)))
        self.reply(self.take(lambda m: m.kind == "NOTIFY" and m["Call-ID"] == dialog.call_id),
                   status)

    def online(self):
        assert self.register().status == 200
        self.subscribe()
        return self

    def dial(self, peer=PEER):
        self.call = self.dialog(peer)
        return self.request("INVITE", self.call, self.contact, *ABILITIES, sdp=True)

    def connect(self, invite):
        self.request("ACK", self.confirm(self.call, self.response(invite)))

    def ring(self):
        invite = self.take("INVITE")
        self.reply(invite, 180, self.contact)
        return invite

    def pick_up(self, invite):
        ok = self.reply(invite, 200, self.contact, *ABILITIES, sdp=True)
        self.call = Dialog(ok["To"], invite["From"], invite["Contact"].split(">")[0][1:],
                           invite.values("Record-Route"), invite["Call-ID"])

    def hang_up(self):
        return self.response(self.request("BYE", self.call))

    def options(self, to=PEER):
        return self.response(self.request("OPTIONS", self.dialog(to), "Accept: application/sdp"))

    def repeat(self, message, intervals):
        """Retransmits it, with no drift."""
        due = time.monotonic()
        for interval in intervals:
            due += interval
            time.sleep(max(0, due - time.monotonic()))
            self.resend(message)
