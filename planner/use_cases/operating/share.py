"""Let analysts' tools read the views, and take that back."""

import secrets
from dataclasses import dataclass

from planner.config import Config
from planner.db.access import analyst_address, analyst_login, analyst_rights
from planner.db.access.analyst_address import AnalystAddress
from planner.db.access.analyst_rights import Loophole
from planner.db.connections.locks import Lock, take_turn
from planner.db.connections.sessions import driver
from planner.db.database import Connection, Database
from planner.db.server.sharing import addresses, opening
from planner.db.server.sharing.share import Settings, Share
from planner.errors import Refusal

PASSWORD_BYTES = 16


@dataclass(frozen=True)
class Listening:
    """Where the embedded server is to be opened. What is None stays as it is."""

    host: str | None = None
    port: int | None = None
    tls: bool | None = None


@dataclass(frozen=True)
class Shared:
    address: AnalystAddress
    loopholes: list[Loophole]
    warnings: list[str]


@dataclass(frozen=True)
class Revoked:
    user: str
    is_dropped: bool  # else the role is left, with no password and no rights


def share(
    database: Database, config: Config, listening: Listening, *, new_password: bool = False
) -> Shared:
    """It can be repeated, and then mends whatever is amiss."""
    with database.transaction() as connection:
        take_turn(connection, Lock.MIGRATION)
        login = analyst_login.find_or_create(connection)
        loopholes = analyst_rights.admit(connection, login)
        analyst_login.set_defaults(connection, login, config.timezone.key)
        is_new = new_password or not login.has_rights
        password = secrets.token_hex(PASSWORD_BYTES) if is_new else None
        if database.embedded:
            address = _open_embedded(database, listening, login.name, password)
        else:
            address = analyst_address.beside_the_planner(
                connection, database.url, login.name, password
            )
        if address.password:
            analyst_login.set_password(connection, login, address.password)
    if new_password:
        with database.transaction() as connection:
            analyst_login.end_sessions(connection, login)
    if database.embedded:
        return Shared(address, loopholes, _embedded_warnings(address))
    return Shared(address, loopholes, _external_warnings(database, address, listening))


def revoke(database: Database) -> Revoked | None:
    """None if nothing was shared."""
    if database.embedded:
        opening.close(database.embedded, Share(database.embedded, database.name))
    with database.transaction() as connection:
        login = analyst_login.find(driver(connection))
        if not login.is_ours:
            return None
        analyst_login.set_password(connection, login, None)
    with database.transaction() as connection:
        take_turn(connection, Lock.MIGRATION)
        analyst_login.end_sessions(connection, login)
        return Revoked(login.name, is_dropped=analyst_login.remove(connection, login))


def _open_embedded(
    database: Database, listening: Listening, user: str, password: str | None
) -> AnalystAddress:
    assert database.embedded
    stored = Share(database.embedded, database.name)
    now = stored.settings()
    host = _host(listening, now)
    settings = Settings(
        host=host,
        tls=_needs_tls(host, listening, now),
        port=opening.usable_port(host, listening.port, now),
        user=user,
        password=password or (now.password if now else secrets.token_hex(PASSWORD_BYTES)),
    )
    opening.open_to(database.embedded, stored, settings)
    return AnalystAddress(
        host=settings.public_host,
        port=settings.port,
        database=database.name,
        user=user,
        password=settings.password,
        ssl_mode="verify-full" if settings.tls else None,
        certificate=stored.certificate(settings) if settings.tls else None,
    )


def _host(listening: Listening, now: Settings | None) -> str:
    if listening.host is None:
        return now.host if now else addresses.LOOPBACK
    if not addresses.is_host(host := listening.host.strip().lower()):
        raise Refusal(
            f'--host "{listening.host}" is not a name or an address.\n'
            "Give one of this machine, such as 192.168.1.20, and any port with --port."
        )
    return host


def _needs_tls(host: str, listening: Listening, now: Settings | None) -> bool:
    if addresses.is_loopback(host):
        return bool(now and now.tls) if listening.tls is None else listening.tls
    if listening.tls is False:
        raise Refusal(
            f"Other machines may reach {host}, so it is shared only with TLS.\n"
            f"Leave out --no-tls, or pass --host {addresses.LOOPBACK}."
        )
    return True


def _embedded_warnings(address: AnalystAddress) -> list[str]:
    if addresses.is_loopback(address.host) or not addresses.leads_to_loopback(address.host):
        return []
    return [
        f"On this machine, {address.host} means the machine itself. If others cannot connect, "
        "pass its address on the network as --host."
    ]


def _external_warnings(
    database: Database, address: AnalystAddress, listening: Listening
) -> list[str]:
    warnings = []
    if listening != Listening():
        warnings.append(
            "An external server has its own address, so --host, --port and --tls do nothing."
        )
    with database.snapshot() as connection:
        cause = address.password and analyst_address.why_not_let_in(connection, address)
    if cause:
        warnings.append(
            f"The login was made, but could not sign in from here: {cause}\nAsk an administrator "
            "to let it in: in pg_hba.conf, at any pooler, and with TLS from other machines."
        )
    return warnings


def shared_with(database: Database, connection: Connection) -> str | None:
    """For the status: who may read, where, and how many do."""
    login = analyst_login.find(driver(connection))
    if not login.is_admitted:
        return None
    place = ""
    if database.share and (settings := database.share.settings()):
        place = f" at {addresses.with_port(settings.host, settings.port)}"
    return f"{login.name}{place}, {analyst_login.count_sessions(connection, login)} connected"
