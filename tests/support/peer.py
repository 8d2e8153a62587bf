"""Bare SIP from a test's own socket, for tests of the transport."""

import re
import secrets
import socket

from support.netns import PCSCF6
from support.sipp import DOMAIN, EMPTY_CREDENTIALS, PUBLIC


class Peer:
    """One socket, connected to a node."""

    def __init__(self, namespace, to=PCSCF6, port=5060, tcp=False, address=None):
        family = socket.AF_INET6 if ":" in to else socket.AF_INET
        self.socket = namespace.socket(family, socket.SOCK_STREAM if tcp else socket.SOCK_DGRAM)
        self.tcp, self.unread = tcp, b""
        if tcp:
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with namespace.entered():  # where an address's %interface has its meaning
            if address:
                self.socket.bind(socket.getaddrinfo(address, 0)[0][4])
            self.socket.connect((to, port))

    def register(self, *lines, length=0):
        """A new first REGISTER, which the rig challenges."""
        host, port = self.socket.getsockname()[:2]
        here = f"[{host.partition('%')[0]}]:{port}" if ":" in host else f"{host}:{port}"
        unique = secrets.token_hex(8)
        return "\r\n".join([
            f"REGISTER sip:{DOMAIN} SIP/2.0",
            f"Via: SIP/2.0/{'TCP' if self.tcp else 'UDP'} {here};branch=z9hG4bK{unique}",
            "Max-Forwards: 70", f"From: <{PUBLIC}>;tag={unique}", f"To: <{PUBLIC}>",
            f"Call-ID: {unique}", "CSeq: 1 REGISTER", f"Contact: <sip:{here}>;expires=600000",
            EMPTY_CREDENTIALS, "Supported: path", *lines, f"Content-Length: {length}", "", "",
        ]).encode()

    def send(self, data):
        self.socket.sendall(data)

    def status(self):
        """Of the next response, which must have no body."""
        while b"\r\n\r\n" not in self.unread:
            more = self.socket.recv(65536)
            assert more, "the rig closed the connection"
            self.unread += more
        response, _, self.unread = self.unread.partition(b"\r\n\r\n")
        return int(re.match(rb"SIP/2\.0 (\d{3}) ", response).group(1))

    def is_served(self):
        self.send(self.register())
        return self.status() == 401

    def is_closed(self):
        """Waits for the end of the connection, whatever comes first."""
        try:
            while self.socket.recv(65536):
                pass
        except ConnectionResetError:
            pass
        return True
