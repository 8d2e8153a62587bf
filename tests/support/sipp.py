"""A digest UE played by SIPp. Each method of Script adds a piece to one scenario."""

import collections
import json

from support.netns import PCSCF6, UE6

DOMAIN = "under.test.com"
PUBLIC = f"sip:UEa1_public_1@{DOMAIN}"
PRIVATE = f"UEa1_private@{DOMAIN}"
PASSWORD = "123456789"
PEER = f"sip:UEa2_public_1@{DOMAIN}"
CALL_ID = "4f1c9a7e52d0b386@node"

CONTACT = "Contact: <sip:UEa1_public_1@[local_ip]:[local_port];transport=[transport]>"
ROUTE = "Route: <sip:[remote_ip]:[remote_port];lr>, [$service_route]"
EMPTY_CREDENTIALS = (f'Authorization: Digest username="{PRIVATE}", realm="{DOMAIN}", nonce="", '
                     f'uri="sip:{DOMAIN}", response=""')
OFFER = """v=0
o=- 1 1 IN IP[media_ip_type] [media_ip]
s=-
c=IN IP[media_ip_type] [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 0 101
b=AS:80
a=rtpmap:0 PCMU/8000
a=rtpmap:101 telephone-event/8000"""
LINE = "[^[:cntrl:]]*"


def device_file(folder, **settings):
    """Writes the device file of the profile's UE, and returns its path."""
    path = folder / "device.yaml"
    path.write_text(json.dumps({
        "format": 1, "name": "SIPp", "public-id": PUBLIC, "private-id": PRIVATE,
        "password": PASSWORD, **settings}, indent=1))
    return path


def _capture(pattern, *names):
    return f'<ereg regexp="{pattern}" search_in="msg" check_it="true" assign_to="_,' + \
        ",".join(names) + '"/>'


class Script:
    def __init__(self):
        self.steps = []
        self.cseq = collections.Counter()

    def send(self, *lines, body=""):
        head = "\n".join([*lines, "Content-Length: [len]"])
        self.steps.append(f"<send><![CDATA[\n{head}\n\n{body}\n]]></send>")
        return self

    def request(self, method, target, dialog, to, *lines, body=""):
        self.cseq[dialog] += method != "ACK"
        return self.send(
            f"{method} {target} SIP/2.0",
            "Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]", "Max-Forwards: 70",
            f"From: <{PUBLIC}>;tag={dialog}[pid]", f"To: {to}", f"Call-ID: {dialog}///[call_id]",
            f"CSeq: {self.cseq[dialog]} {method}", *lines, body=body)

    def expect(self, attributes, *actions):
        inside = f"<action>{''.join(actions)}</action>" if actions else ""
        self.steps.append(f"<recv {attributes}>{inside}</recv>")
        return self

    def answer(self, method, status="200 OK"):
        """The top Via names its host, so RFC 3261 18.2.1 wants `received` added."""
        self.expect(f'request="{method}"',
                    _capture(f"Via: ({LINE})(([[:cntrl:]]+Via: {LINE})*)", "top_via", "other_vias"))
        return self.send(f"SIP/2.0 {status}", "Via: [$top_via];received=[$pcscf][$other_vias]",
                         "[last_Record-Route:]", "[last_From:]", "[last_To:]", "[last_Call-ID:]",
                         "[last_CSeq:]")

    def send_register(self, credentials=EMPTY_CREDENTIALS, expires=600000, supported="path"):
        return self.request("REGISTER", f"sip:{DOMAIN}", "reg", f"<{PUBLIC}>",
                            f"{CONTACT};expires={expires}", credentials, f"Supported: {supported}")

    def register(self, expires=600000, **options):
        return self.send_register(expires=expires, **options).authenticate(expires, **options)

    def authenticate(self, expires, **options):
        self.expect('response="401" auth="true"')
        self.send_register(f"[authentication username={PRIVATE} password={PASSWORD}]", expires,
                           **options)
        routes = [_capture(f"Service-Route: ({LINE})", "service_route")] if expires else []
        return self.expect('response="200"', *routes)

    def subscribe(self):
        self.request("SUBSCRIBE", PUBLIC, "sub", f"<{PUBLIC}>", ROUTE, CONTACT, "Event: reg",
                     "Allow-Events: reg", "Expires: 600000", "Accept: application/reginfo+xml")
        self.expect('response="200"', _capture(f"To: ({LINE})", "notifier"),
                    _capture("Contact: .([^>]*)", "notifier_uri"))
        return self.answer("NOTIFY")

    def unsubscribe(self):
        return self.request("SUBSCRIBE", "[$notifier_uri]", "sub", "[$notifier]",
                            "Route: <sip:[remote_ip]:[remote_port];lr>", CONTACT, "Event: reg",
                            "Expires: 0")

    def _in_call(self, method):
        return self.request(method, "[next_url]", "call", "[$callee]", "[routes]")

    def call(self):
        self.request("INVITE", PEER, "call", f"<{PEER}>", ROUTE, CONTACT,
                     "Allow: INVITE, ACK, CANCEL, BYE, NOTIFY", "Allow-Events: reg",
                     "Supported: path",
                     "Accept: application/sdp, application/3gpp-ims+xml",
                     "Content-Type: application/sdp", body=OFFER)
        for status in (100, 180):
            self.expect(f'response="{status}" optional="true"')
        self.expect('response="200" rrs="true"', _capture(f"To: ({LINE})", "callee"))
        return self._in_call("ACK")

    def send_bye(self):
        return self._in_call("BYE")

    def ok(self):
        return self.expect('response="200"')

    def await_nudge(self):
        return self.expect('request="INFO"')

    def nudge(self, namespace):
        """Lets a running script go on. The rig does not see this."""
        lines = ["INFO sip:ue SIP/2.0", "Via: SIP/2.0/UDP test;branch=z9hG4bK1", "To: <sip:ue>",
                 "From: <sip:test>;tag=1", f"Call-ID: {CALL_ID}", "CSeq: 1 INFO", "", ""]
        namespace.socket().sendto("\r\n".join(lines).encode(), (UE6, 5060))

    def command(self, folder, address=UE6, pcscf=PCSCF6, tcp=False):
        """Writes the scenario, and returns the argument list that plays it once. SIPp ignores what
        it does not expect, such as the retransmissions that a busy machine causes."""
        steps = "\n".join(self.steps).replace("[$pcscf]", pcscf)
        # SIPp refuses a variable that is set but never read.
        names = [name for name in ("_", "service_route", "notifier", "notifier_uri", "callee")
                 if f",{name}" in steps or f'"{name},' in steps]
        if names:
            steps += f'\n<Reference variables="{",".join(names)}"/>'
        path = folder / "scenario.xml"
        path.write_text(f'<?xml version="1.0"?>\n<scenario name="UE">\n{steps}\n</scenario>\n')
        target = f"[{pcscf}]" if ":" in pcscf else pcscf
        return ["sipp", f"{target}:5060", "-sf", str(path), "-i", address, "-mi", address,
                "-p", "5060", "-t", "t1" if tcp else "u1", "-m", "1", "-r", "1000", "-nostdin",
                "-cid_str", CALL_ID, "-auth_uri", DOMAIN,
                "-default_behaviors", "none"]

    def start(self, namespace, **options):
        return namespace.start(*self.command(namespace.folder, **options))


def findings(case, outcome="fail"):
    """The requirements of a result's judged checks that had this outcome."""
    return {check["requirement"] for check in case["checks"]
            if check["outcome"] == outcome and check["judged"]}
