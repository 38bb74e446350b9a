"""Where analysts find the database, and what they sign in with."""

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, urlencode

import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict

from planner.db.connections.faults import first_line
from planner.db.connections.sessions import driver
from planner.db.server.sharing.addresses import LOOPBACK, is_loopback, with_port


@dataclass(frozen=True)
class AnalystAddress:
    host: str
    port: int
    database: str
    user: str
    password: str | None = field(repr=False)  # None if it is not known
    ssl_mode: str | None = None  # as libpq names it, or None without TLS
    certificate: Path | None = None  # for a client to check the server against

    @property
    def server(self) -> str:
        return with_port(self.host, self.port)

    @property
    def url(self) -> str:
        login = quote(self.user, safe="") + (f":{self.password}" if self.password else "")
        options = {"sslmode": self.ssl_mode, "sslrootcert": self.certificate}
        given = {name: value for name, value in options.items() if value}
        query = urlencode(given, safe="/", quote_via=quote)
        url = f"postgresql://{login}@{self.server}/{quote(self.database, safe='')}"
        return f"{url}?{query}" if query else url


def beside_the_planner(
    connection: sa.Connection, url: str, user: str, password: str | None
) -> AnalystAddress:
    """On an external server: where the planner itself connects, and with TLS beyond loopback."""
    info, given = driver(connection).info, conninfo_to_dict(url)
    is_socket = info.host.startswith(("/", "@"))
    host = LOOPBACK if is_socket else info.host
    ssl_mode, certificate = None, None
    if str(given.get("sslmode")).startswith("verify"):
        ssl_mode = str(given["sslmode"])
        certificate = Path(str(given["sslrootcert"])) if "sslrootcert" in given else None
    elif given.get("sslmode") == "require" or not is_loopback(host):
        ssl_mode = "require"
    return AnalystAddress(host, info.port, info.dbname, user, password, ssl_mode, certificate)


def why_not_let_in(connection: sa.Connection, address: AnalystAddress) -> str | None:
    """Try it, since a server's rules or a pooler's list of users may keep a new role out."""
    if not connection.scalar(sa.select(sa.func.current_setting("listen_addresses"))):
        return "the server has no TCP port, as its listen_addresses is empty"
    try:
        psycopg.connect(address.url, connect_timeout=10).close()
    except psycopg.OperationalError as error:
        return first_line(error)
    return None
