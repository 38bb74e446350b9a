"""Open a database of the embedded server to one login, and close it again."""

import psycopg

from planner.db.server.embedded import EmbeddedServer
from planner.db.server.sharing import addresses
from planner.db.server.sharing.share import Settings, Share, replace_text
from planner.errors import Refusal

USUAL_PORT = 5433  # beside 5432, which another PostgreSQL may have
OTHER_ADDRESS = "Name a free port with --port, or an address of this machine with --host."

# The first rule that fits counts. On Windows the server is reached over loopback.
RULES = """\
local "{database}" "{user}" scram-sha-256
host "{database}" "{user}" 127.0.0.1/32 scram-sha-256
local all "{user}" reject
host all "{user}" all reject
"""


def usable_port(host: str, port: int | None, now: Settings | None) -> int:
    """Without a `port`, the one that it has now, else the usual one, else any. 0 is any."""
    if now and port in (None, now.port):
        # The relay itself may hold that port, so only the address can be tried.
        _try_port(host, 0)
        return now.port
    if port is not None:
        return _try_port(host, port)
    try:
        return _try_port(host, USUAL_PORT)
    except Refusal:
        return _try_port(host, 0)


def open_to(server: EmbeddedServer, share: Share, settings: Settings) -> None:
    """If the relay cannot listen, all is put back as it was."""
    with server.turn():
        _demand_password(server, share.database, settings.user)
        before = share.settings()
        if share.save(settings) or share.trouble():
            share.stop()
            share.start()
        if not (trouble := share.trouble()):
            return
        share.stop()
        if before:
            share.save(before)
            share.start()
        else:
            share.remove()
    raise Refusal(f"The database cannot be shared: {trouble}.\n{OTHER_ADDRESS}")


def close(server: EmbeddedServer, share: Share) -> None:
    with server.turn():
        share.remove()


def _try_port(host: str, port: int) -> int:
    try:
        with addresses.listen(host, port) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        cause = addresses.why_not(host, port, error)
        raise Refusal(f"The database cannot be shared: {cause}.\n{OTHER_ADDRESS}") from None


def _demand_password(server: EmbeddedServer, database: str, user: str) -> None:
    file, rules = server.data / "pg_hba.conf", RULES.format(database=database, user=user)
    if rules not in (present := file.read_text(encoding="utf-8")):
        replace_text(file, rules + present, mode=0o644)  # the server may be another user's
    with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
        admin.execute("SELECT pg_reload_conf()")
