"""Pass analysts' connections on to the server.

The password is checked by the server, through SCRAM. It knows nothing of the TLS that ends here, so
it offers no channel binding, and a client proves the server by its certificate instead.
"""

import asyncio
import socket
import ssl
from asyncio import StreamReader, StreamWriter
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import dataclass, field
from functools import partial

from planner.db.server.sharing import protocol
from planner.db.server.sharing.protocol import Packet, TurnedAway

SECONDS_TO_GREET = 30
MOST_CLIENTS = 200
MOST_SERVER_CONNECTIONS = 30  # one counts against the login's own limit only once it has signed in
BLOCK_BYTES = 1 << 16

# A client that has hung up, timed out or failed at TLS.
GONE = (OSError, EOFError)


@dataclass(frozen=True)
class End:
    reader: StreamReader
    writer: StreamWriter

    def close(self) -> None:
        self.writer.close()


@dataclass
class Relay:
    user: str
    database: str
    tls: ssl.SSLContext | None
    connect: Callable[[], socket.socket]
    _clients: set[asyncio.Task[None]] = field(default_factory=set)
    _server_connections: int = 0

    async def serve(self, listener: socket.socket) -> None:
        listener.setblocking(False)
        while True:
            try:
                client, _ = await asyncio.get_running_loop().sock_accept(listener)
            except OSError:  # it has hung up already, or there are too many open files
                await asyncio.sleep(0.1)
                continue
            if len(self._clients) >= MOST_CLIENTS:
                client.close()
                continue
            task = asyncio.create_task(self._attend(client))
            self._clients.add(task)
            task.add_done_callback(self._clients.discard)

    async def _attend(self, raw: socket.socket) -> None:
        client = None
        try:
            raw.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            raw.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            async with asyncio.timeout(SECONDS_TO_GREET):
                packet = await self._negotiate(raw)
                is_encrypted = packet.code == protocol.WANTS_TLS
                client = await _streams_over(raw, self.tls if is_encrypted else None)
                if is_encrypted:
                    packet = await protocol.read_packet(client.reader.readexactly)
            if packet.code == protocol.CANCEL:  # most clients send this in the clear
                await self._cancel(packet)
            elif self.tls and not is_encrypted:
                raise TurnedAway(protocol.NOT_ALLOWED, "this server needs TLS: switch SSL on")
            else:
                await self._pass_on(client, protocol.only_for(packet, self.user, self.database))
        except TurnedAway as refusal:
            if client:
                client.writer.write(refusal.as_message())
        except GONE:
            pass
        finally:
            (client or raw).close()

    async def _negotiate(self, raw: socket.socket) -> Packet:
        """The first packet that is not a request for encryption that must be declined.

        Nothing is read ahead, so no bytes that came in the clear can pass for encrypted ones.
        """
        loop = asyncio.get_running_loop()
        while True:
            packet = await protocol.read_packet(partial(_read_exactly, raw))
            if packet.code == protocol.WANTS_TLS and self.tls:
                await loop.sock_sendall(raw, b"S")
                return packet
            if packet.code not in (protocol.WANTS_TLS, protocol.WANTS_GSS):
                return packet
            await loop.sock_sendall(raw, b"N")

    async def _cancel(self, request: Packet) -> None:
        async with self._server() as server:
            server.writer.write(request.as_bytes())
            await server.reader.read()  # it hangs up once that is done

    async def _pass_on(self, client: End, start: Packet) -> None:
        async with self._server() as server:
            server.writer.write(start.as_bytes())
            await _await_challenge(server, client)
            ways = [
                asyncio.create_task(_copy(*ends)) for ends in ((client, server), (server, client))
            ]
            await asyncio.wait(ways, return_when=asyncio.FIRST_COMPLETED)
            for way in ways:
                way.cancel()

    @asynccontextmanager
    async def _server(self) -> AsyncIterator[End]:
        if self._server_connections >= MOST_SERVER_CONNECTIONS:
            raise TurnedAway(protocol.TOO_MANY, "too many connections: close some, and try again")
        try:
            raw = self.connect()
        except OSError:
            words = "the database is not running: `planner db start` starts it"
            raise TurnedAway(protocol.NOT_RUNNING, words) from None
        self._server_connections += 1
        try:
            with closing(End(*await asyncio.open_connection(sock=raw))) as server:
                yield server
        finally:
            self._server_connections -= 1


async def _await_challenge(server: End, client: End) -> None:
    """Nobody gets in without a password, whatever the server's own rules have become."""
    while True:
        message = await protocol.read_message(server.reader.readexactly)
        is_challenge = message.kind == protocol.AUTHENTICATION
        if is_challenge and not message.body.startswith(protocol.ASKS_FOR_SCRAM):
            words = "the server asked for no password: `planner db share` mends that"
            raise TurnedAway(protocol.NOT_ALLOWED, words)
        client.writer.write(message.as_bytes())
        if is_challenge:
            return


async def _copy(source: End, target: End) -> None:
    with suppress(*GONE):
        while block := await source.reader.read(BLOCK_BYTES):
            target.writer.write(block)
            await target.writer.drain()


async def _read_exactly(raw: socket.socket, size: int) -> bytes:
    received = b""
    while len(received) < size:
        if not (more := await asyncio.get_running_loop().sock_recv(raw, size - len(received))):
            raise EOFError
        received += more
    return received


async def _streams_over(raw: socket.socket, tls: ssl.SSLContext | None) -> End:
    loop, reader = asyncio.get_running_loop(), StreamReader()
    feeder = asyncio.StreamReaderProtocol(reader)
    transport, _ = await loop.connect_accepted_socket(lambda: feeder, raw, ssl=tls)
    return End(reader, StreamWriter(transport, feeder, reader, loop))
