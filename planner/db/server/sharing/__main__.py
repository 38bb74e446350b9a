"""The relay's process. Its arguments are the server's folder and the database."""

import asyncio
import os
import socket
import ssl
import sys
import time
from pathlib import Path

from planner import system
from planner.db.server.sharing import addresses
from planner.db.server.sharing.relay import Relay
from planner.db.server.sharing.share import Settings, Share

SECONDS_BETWEEN_LOOKS = 2
SERVER_IS_UP = Path("postmaster.pid")  # in the data folder, which is the working one


def main(folder: str, database: str) -> None:
    server = system.Server(Path(folder))
    share = Share(server, database)
    os.chdir(server.data)
    with system.turn_at(share.folder):
        if (settings := share.settings()) and (listener := _listen_once_possible(share, settings)):
            relay = Relay(
                settings.user, database, _tls(share, settings), server.connect_from_within
            )
            share.report(trouble=None)
            server.give_up_root()
            asyncio.run(_serve_while_the_server_is_up(relay, listener))


def _listen_once_possible(share: Share, settings: Settings) -> socket.socket | None:
    """After a restart, the port may be taken or the network not yet up."""
    while SERVER_IS_UP.exists():
        try:
            return addresses.listen(settings.host, settings.port)
        except OSError as error:
            share.report(trouble=addresses.why_not(settings.host, settings.port, error))
        time.sleep(SECONDS_BETWEEN_LOOKS)
    return None


def _tls(share: Share, settings: Settings) -> ssl.SSLContext | None:
    if not settings.tls:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(share.certificate(settings), share.key(settings))
    return context


async def _serve_while_the_server_is_up(relay: Relay, listener: socket.socket) -> None:
    serving = asyncio.create_task(relay.serve(listener))
    while SERVER_IS_UP.exists() and not serving.done():
        await asyncio.sleep(SECONDS_BETWEEN_LOOKS)


if __name__ == "__main__":
    main(*sys.argv[1:])
