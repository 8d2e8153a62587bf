"""The SIP between an imaginary VoLTE phone and its P-CSCF, as fixtures for `imsrig check`.

A plain Handset conforms. Each field switches on one habit of phones as they ship.
"""

import base64
import dataclasses
import hashlib

# TS 35.208 test set 1, whose keys the shipped device "sim-phone" has.
RAND = bytes.fromhex("23553cbe9637a89d218ae64dae47bf35")
AUTN = bytes.fromhex("55f328b43577b9b94a9ffac354dfafb3")
RES = bytes.fromhex("a54211d5e3ba50bf")
CK = bytes.fromhex("b40ba9a3c58b2a05bbf0d987b21bf8cb")
IK = bytes.fromhex("f769bcd751044604127672711c6d3441")
NONCE = base64.b64encode(RAND + AUTN).decode()

DOMAIN = "ims.mnc001.mcc001.3gppnetwork.org"
NUMBER = f"sip:+12025550101@{DOMAIN}"
SCSCF = f"scscf.{DOMAIN}"
SHA1, MD5 = "hmac-sha-1-96", "hmac-md5-96"
ACCESS = "P-Access-Network-Info: 3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000100000ff"


@dataclasses.dataclass
class End:
    """What one side announces in sec-agree."""
    spi_c: int
    spi_s: int
    port_c: int
    port_s: int


@dataclasses.dataclass
class Message:
    text: str
    from_ue: bool
    tcp: bool
    ue_port: int
    pcscf_port: int
    spi: int = 0  # in clear

    @property
    def data(self):
        return self.text.encode()


def compose(start, headers, body="", kind="application/sdp", last=()):
    typed = [f"Content-Type: {kind}"] if body else []
    return "\r\n".join([start, *headers, *typed, f"Content-Length: {len(body.encode())}", *last,
                        "", body])


def fields(text, *names):
    return [line for line in text.split("\r\n\r\n")[0].split("\r\n") if line.split(":")[0] in names]


def respond(request, status, *headers, tag="far", body=""):
    copied = [f"{line};tag={tag}" if line.startswith("To:") and "tag=" not in line else line
              for line in fields(request, "Via", "From", "To", "Call-ID", "CSeq")]
    return compose(f"SIP/2.0 {status}", [*copied, *headers], body)


def relayed(text, proxy):
    """The message one hop further in."""
    return text.replace("\nVia:", f"\nVia: SIP/2.0/UDP {proxy};branch=z9hG4bKrelay\r\nVia:", 1)


def md5(*parts):
    joined = b":".join(p if isinstance(p, bytes) else p.encode() for p in parts)
    return hashlib.md5(joined).hexdigest()


@dataclasses.dataclass
class Handset:
    address: str = "198.51.100.7"
    pcscf: str = "198.51.100.1"
    imsi: str = "001010000000001"
    offers: tuple = ((SHA1, "aes-cbc"), (MD5, "aes-cbc"), (SHA1, "null"), (MD5, "null"))
    own: End = dataclasses.field(default_factory=lambda: End(4101, 4102, 7101, 7100))
    tcp: tuple = ()              # the methods that it sends over TCP
    clear_port: int = 5060       # the source of its first REGISTER; Via says 5060 regardless
    first_cseq: int = 1
    expires: int = 600000
    qop: str = "auth"
    empty_algorithm: bool = False
    contact_user: str = "phone@"
    via_last: bool = False
    sorted_parameters: bool = False
    terse_offers: bool = False   # spaces, and no prot or mod
    bare_addresses: bool = False
    target: str = f"sip:+12025550102@{DOMAIN}"
    sdp_extra: tuple = ("a=sendrecv",)
    rtcp_bandwidth: bool = False
    invite_options: str = "100rel"
    after_length: tuple = ()
    new_from_tag: bool = False
    supported: str = "path"

    theirs = End(9001, 9002, 6101, 6100)

    def host(self, address=None):
        address = address or self.address
        return f"[{address}]" if ":" in address else address

    def mechanism(self, offer, end, own_style=True):
        parameters = [f"spi-c={end.spi_c}", f"spi-s={end.spi_s}", f"port-c={end.port_c}",
                      f"port-s={end.port_s}", f"alg={offer[0]}", f"ealg={offer[1]}"]
        terse = own_style and self.terse_offers and end is not self.theirs
        parameters += [] if terse else ["prot=esp", "mod=trans"]
        parameters += ["q=0.5"] if end is self.theirs else []
        if own_style and self.sorted_parameters:
            parameters.sort()
        return ("; " if terse else ";").join(["ipsec-3gpp", *parameters])

    def client(self, end):
        return "Security-Client: " + ",".join(self.mechanism(o, end) for o in self.offers)

    def agreement(self):
        return ["Require: sec-agree", "Proxy-Require: sec-agree", ACCESS,
                "Security-Verify: " + self.mechanism(self.offers[0], self.theirs)]

    def contact(self, port):
        return f"sip:{self.contact_user}{self.host()}:{port}"

    def request(self, method, target, cseq, headers, port=None, **rest):
        via = [f"Via: SIP/2.0/{'TCP' if method in self.tcp else 'UDP'} "
               f"{self.host()}:{port or self.own.port_s};branch=z9hG4bK{self.imsi}{method}{cseq}"]
        headers = ["Max-Forwards: 70", f"CSeq: {cseq} {method}", *headers]
        return compose(f"{method} {target} SIP/2.0",
                       headers + via if self.via_last else via + headers, **rest)

    def sent(self, text):
        tcp = "/TCP" in fields(text, "Via")[0]
        return Message(text, True, tcp, self.own.port_c, self.theirs.port_s, self.theirs.spi_s)

    def received(self, text):
        if "/TCP" in fields(text, "Via")[0]:
            return Message(text, False, True, self.own.port_c, self.theirs.port_s, self.own.spi_c)
        return Message(text, False, False, self.own.port_s, self.theirs.port_c, self.own.spi_s)

    def authorization(self, count):
        user, uri = f"{self.imsi}@{DOMAIN}", f"sip:{DOMAIN}"
        common = f'Authorization: Digest username="{user}",realm="{DOMAIN}",uri="{uri}"'
        if not count:
            return common + ',nonce="",response=""' + ",algorithm=AKAv1-MD5" * self.empty_algorithm
        what = md5("REGISTER", uri, *([md5("")] if self.qop == "auth-int" else []))
        response = md5(md5(user, DOMAIN, RES), NONCE, f"{count:08x}", "c0ffee", self.qop, what)
        return (f'{common},nonce="{NONCE}",algorithm=AKAv1-MD5,qop={self.qop},nc={count:08x},'
                f'cnonce="c0ffee",response="{response}"')

    def register(self, count, expires, end, tag="reg"):
        """`count` is the nonce count, or 0 before the challenge."""
        identity, port = f"<sip:{self.imsi}@{DOMAIN}>", self.own.port_s if count else 5060
        return self.request("REGISTER", f"sip:{DOMAIN}", self.first_cseq + count, [
            f"From: {identity};tag={tag}-{self.imsi}", f"To: {identity}",
            f"Call-ID: reg-{self.imsi}",
            f"Contact: <{self.contact(port)}>", f"Expires: {expires}",
            f"Supported: {self.supported}", "Allow: INVITE,ACK,CANCEL,BYE,NOTIFY,PRACK,UPDATE",
            self.authorization(count), self.client(end),
            *self.agreement()[:4 if count else 2]], port)

    def registration(self):
        first = self.register(0, self.expires, self.own)
        challenge = respond(
            first, "401 Unauthorized",
            f'WWW-Authenticate: Digest realm="{DOMAIN}",nonce="{NONCE}",algorithm=AKAv1-MD5,'
            f'qop="{self.qop}"',
            "Security-Server: " + self.mechanism(self.offers[0], self.theirs, own_style=False))
        second = self.register(1, self.expires, self.own)
        granted = respond(second, "200 OK",
                          f"Contact: <{self.contact(self.own.port_s)}>;expires={self.expires}",
                          f"Service-Route: <sip:orig@{SCSCF};lr>",
                          f"P-Associated-URI: <{NUMBER}>, <tel:+12025550101>")
        tcp = "REGISTER" in self.tcp
        return [Message(first, True, tcp, self.clear_port, 5060),
                Message(challenge, False, tcp, self.clear_port, 5060),
                self.sent(second), self.received(granted)]

    def proxy(self):
        return f"<sip:{self.host(self.pcscf)}:{self.theirs.port_s};lr>"

    def opening(self, call, to):
        wrap = "{}" if self.bare_addresses else "<{}>"
        return [f"From: <{NUMBER}>;tag={call}-{self.imsi}", f"To: <{to}>",
                f"Call-ID: {call}-{self.imsi}", f"Route: {self.proxy()}, <sip:orig@{SCSCF};lr>",
                "Contact: " + wrap.format(self.contact(self.own.port_s)),
                "P-Preferred-Identity: " + wrap.format(NUMBER), *self.agreement()]

    def subscription(self):
        subscribe = self.request("SUBSCRIBE", NUMBER, 1, [
            *self.opening("sub", NUMBER), "Event: reg", "Expires: 600000",
            "Accept: application/reginfo+xml"])
        accepted = respond(subscribe, "200 OK", "Expires: 600000", f"Contact: <sip:{SCSCF}>",
                           f"Record-Route: {self.proxy()}")
        state = ('<?xml version="1.0"?>\n'
                 '<reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="0" state="full">\n'
                 f'  <registration aor="{NUMBER}" id="1" state="active"/>\n</reginfo>')
        notify = compose(f"NOTIFY {self.contact(self.own.port_s)} SIP/2.0", [
            f"Via: SIP/2.0/UDP {self.host(self.pcscf)}:{self.theirs.port_s};branch=z9hG4bKp1",
            f"Via: SIP/2.0/UDP {SCSCF};branch=z9hG4bKs1;received=203.0.113.3", "Max-Forwards: 69",
            f"From: <{NUMBER}>;tag=far", *fields(subscribe, "Call-ID"),
            f"To: <{NUMBER}>;tag=sub-{self.imsi}",
            "CSeq: 1 NOTIFY", "Event: reg", "Subscription-State: active;expires=600000",
            f"Contact: <sip:{SCSCF}>"], state, "application/reginfo+xml")
        return [self.sent(subscribe), self.received(accepted), self.received(notify),
                self.sent(respond(notify, "200 OK", ACCESS))]

    def sdp(self, address):
        where = f"IN {'IP6' if ':' in address else 'IP4'} {address}"
        rtcp = ["b=RS:400", "b=RR:1200"] if self.rtcp_bandwidth else []
        return "\r\n".join([
            "v=0", f"o=- 7 7 {where}", "s=-", f"c={where}", "t=0 0", "m=audio 40000 RTP/AVP 98 101",
            "b=AS:30", *rtcp, "a=rtpmap:98 AMR/8000", "a=rtpmap:101 telephone-event/8000",
            *self.sdp_extra, ""])

    def call(self):
        invite = self.request("INVITE", self.target, self.first_cseq, [
            *self.opening("call", self.target), f"Supported: {self.invite_options}",
            "Allow: INVITE,ACK,CANCEL,BYE,NOTIFY,PRACK,UPDATE",
            "Accept: application/sdp,application/3gpp-ims+xml"],
            body=self.sdp(self.address), last=self.after_length)
        answer = respond(invite, "200 OK", "Contact: <sip:peer@203.0.113.9>",
                         f"Record-Route: <sip:{SCSCF};lr>, {self.proxy()}",
                         body=self.sdp("203.0.113.9"))
        dialog = [*fields(answer, "From", "To", "Call-ID"),
                  f"Route: {self.proxy()}, <sip:{SCSCF};lr>"]
        ack = self.request("ACK", "sip:peer@203.0.113.9", self.first_cseq, dialog)
        bye = self.request("BYE", "sip:peer@203.0.113.9", self.first_cseq + 1,
                           dialog + self.agreement())
        return [self.sent(invite), self.received(answer), self.sent(ack), self.sent(bye),
                self.received(respond(bye, "200 OK"))]

    def deregistration(self):
        """On the SAs in use, yet with an offer of new ones, as TS 24.229 5.1.1.6 asks."""
        fresh = End(self.own.spi_c + 2, self.own.spi_s + 2, self.own.port_c + 1, self.own.port_s)
        request = self.register(2, 0, fresh, "bye" if self.new_from_tag else "reg")
        return [self.sent(request), self.received(respond(request, "200 OK"))]

    def session(self):
        return self.registration() + self.subscription() + self.call() + self.deregistration()
