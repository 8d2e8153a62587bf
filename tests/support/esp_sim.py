"""The SIM of the independent UE: Milenage (TS 35.206) on whole numbers, and digest (RFC 3310)."""

import base64
import collections
import hashlib

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

Answer = collections.namedtuple("Answer", "mac_ok sqn res ck ik rand")


def digest(*parts):
    joined = b":".join(p if isinstance(p, bytes) else p.encode() for p in parts)
    return hashlib.md5(joined).hexdigest()


def _rotate(block, bits):
    return (block << bits | block >> 128 - bits) % 2**128


class Sim:
    """`sqn` is the highest sequence number that it has accepted."""

    def __init__(self, k, op=None, opc=None, sqn=0):
        self._aes = Cipher(algorithms.AES(bytes.fromhex(k)), modes.ECB()).encryptor()
        self._opc = int(opc, 16) if opc else self._encrypt(int(op, 16)) ^ int(op, 16)
        self.sqn = sqn

    def _encrypt(self, block):
        return int.from_bytes(self._aes.update(block.to_bytes(16, "big")), "big")

    def _out(self, rand, rotation, constant):
        temp = self._encrypt(rand ^ self._opc)
        return self._encrypt(_rotate(temp ^ self._opc, rotation) ^ constant) ^ self._opc

    def _macs(self, rand, sqn, amf):
        """f1 and f1*."""
        twice = (sqn << 16 | amf) * (2**64 + 1)
        mixed = self._encrypt(rand ^ self._opc) ^ _rotate(twice ^ self._opc, 64)
        return divmod(self._encrypt(mixed) ^ self._opc, 2**64)

    def answer(self, nonce):
        raw = base64.b64decode(nonce, validate=True)
        rand, hidden_sqn, amf, mac = (
            int.from_bytes(part, "big") for part in (raw[:16], raw[16:22], raw[22:24], raw[24:32]))
        ak_and_res = self._out(rand, 0, 1)
        sqn = hidden_sqn ^ ak_and_res >> 80
        return Answer(mac_ok=self._macs(rand, sqn, amf)[0] == mac, sqn=sqn, rand=rand,
                      res=ak_and_res.to_bytes(16, "big")[8:],
                      ck=self._out(rand, 32, 2).to_bytes(16, "big"),
                      ik=self._out(rand, 64, 4).to_bytes(16, "big"))

    def auts(self, rand):
        hidden_sqn = self.sqn ^ self._out(rand, 96, 8) >> 80
        token = hidden_sqn << 64 | self._macs(rand, self.sqn, 0)[1]
        return base64.b64encode(token.to_bytes(14, "big")).decode()
