"""Serve the pages and the API in the background, for as long as a block lasts."""

import logging
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Thread

import uvicorn

from planner.config import Config
from planner.db.database import Database
from planner.errors import Refusal
from planner.web.app import create_app
from planner.web.site import Site, open_site

log = logging.getLogger(__name__)

USUAL_PORT = 8000
GRACE_SECONDS = 60  # for requests in hand, so that a stalled client cannot keep the service up


@dataclass(frozen=True)
class Server:
    address: str
    site: Site

    def sign_in_link(self) -> str:
        return f"{self.address}/sign-in?code={self.site.link.issue()}"


@contextmanager
def serving(database: Database, config: Config, host: str, port: int | None) -> Iterator[Server]:
    """Port 0 takes any free one. Leaving the block waits for the work in hand."""
    listener = _listen_where_free(host) if port is None else _listen(host, port)
    with listener, open_site(database, config) as site:
        server = uvicorn.Server(
            uvicorn.Config(
                create_app(site),
                log_config=None,
                access_log=False,
                server_header=False,
                ws="none",
                timeout_graceful_shutdown=GRACE_SECONDS,
            )
        )
        address = _address(listener)
        thread = Thread(target=server.run, args=[[listener]], name="web")
        thread.start()
        try:
            yield Server(address, site)
        finally:
            server.should_exit = True
            thread.join()


def _listen_where_free(host: str) -> socket.socket:
    """Nobody asked for a port, so a busy one is no reason to go without the nightly run."""
    with suppress(Refusal):
        return _listen(host, USUAL_PORT)
    listener = _listen(host, 0)
    log.warning("Port %s is taken, so another is used. Choose one with --port.", USUAL_PORT)
    return listener


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        raise Refusal(
            f"Cannot listen on {host}, port {port}: {str(error).partition(' (while')[0]}.\n"
            "Give another --port or --host, or stop what is using them."
        ) from None
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener


def _address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
