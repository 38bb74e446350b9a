"""The first messages of PostgreSQL's protocol, which are all that the relay reads.

A client opens with a packet: its length, a code, and a body. The code asks for encryption, cancels
a query, or is the version of the protocol with which a session starts.
"""

import struct
from collections.abc import Awaitable, Callable
from dataclasses import dataclass

CANCEL, WANTS_TLS, WANTS_GSS = 80_877_102, 80_877_103, 80_877_104
MAJOR_VERSION = 3
LONGEST_PACKET = 10_000  # as in the server
HEAD = struct.Struct("!II")

# The server's messages have a kind and a length.
SERVER_HEAD = struct.Struct("!cI")
AUTHENTICATION = b"R"
ASKS_FOR_SCRAM = struct.pack("!I", 10)

# Each is an SQLSTATE.
BAD_PACKET, NOT_ALLOWED, NO_SUCH_DATABASE = "08P01", "28000", "3D000"
TOO_MANY, NOT_RUNNING = "53300", "57P03"

ReadExactly = Callable[[int], Awaitable[bytes]]


class TurnedAway(Exception):
    def __init__(self, state: str, words: str) -> None:
        super().__init__(words)
        self.state = state

    def as_message(self) -> bytes:
        fields = f"SFATAL\0VFATAL\0C{self.state}\0M{self}\0\0".encode()
        return Message(b"E", fields).as_bytes()


@dataclass(frozen=True)
class Packet:
    code: int
    body: bytes

    def as_bytes(self) -> bytes:
        return HEAD.pack(HEAD.size + len(self.body), self.code) + self.body


@dataclass(frozen=True)
class Message:
    kind: bytes
    body: bytes

    def as_bytes(self) -> bytes:
        return SERVER_HEAD.pack(self.kind, 4 + len(self.body)) + self.body


async def read_packet(read: ReadExactly) -> Packet:
    length, code = HEAD.unpack(await read(HEAD.size))
    if not HEAD.size <= length <= LONGEST_PACKET:
        raise TurnedAway(BAD_PACKET, "this port speaks PostgreSQL's protocol")
    return Packet(code, await read(length - HEAD.size))


async def read_message(read: ReadExactly) -> Message:
    kind, length = SERVER_HEAD.unpack(await read(SERVER_HEAD.size))
    return Message(kind, await read(length - 4))


def only_for(start: Packet, user: str, database: str) -> Packet:
    """The packet written anew, so that the server cannot read another user out of it."""
    words = start.body.removesuffix(b"\0\0").split(b"\0")
    names, values = words[::2], words[1::2]
    if start.code >> 16 != MAJOR_VERSION or len(names) != len(values) or not all(names):
        raise TurnedAway(BAD_PACKET, "this port speaks version 3 of PostgreSQL's protocol")
    given = dict(zip(names, values, strict=True))
    if given.get(b"user") != user.encode():
        raise TurnedAway(NOT_ALLOWED, f'only the user "{user}" can sign in here')
    if given.get(b"database") != database.encode():
        raise TurnedAway(NO_SUCH_DATABASE, f'only the database "{database}" is shared here')
    pairs = (name + b"\0" + value + b"\0" for name, value in given.items())
    return Packet(start.code, b"".join(pairs) + b"\0")
