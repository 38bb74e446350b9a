"""The role with which analysts sign in.

The planner's own role is a member of it. That is all that it takes to set its password and to end
its sessions, so only making and dropping it need the right to manage roles.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import sqlalchemy as sa
from psycopg import errors, sql

from planner.db.connections.sessions import Session, driver
from planner.db.statements import statement
from planner.errors import Refusal

# The role's comment, which tells it from one that someone else gave the same name.
MARK = "Reads the views of the schema planner. Made for planner db share."
MOST_CONNECTIONS = 20
SERVER_CONNECTIONS_FOR_EACH = 5  # so analysts get at most a fifth of the server's

# A session can override these, so nothing relies on them.
DEFAULTS = {
    "search_path": "planner",
    "default_transaction_read_only": "on",
    "statement_timeout": "30min",
    "idle_in_transaction_session_timeout": "10min",
    "max_parallel_workers_per_gather": "0",
    "jit": "off",
}
TEMP_FILE_LIMIT = "2GB"  # only a superuser can set this, or lift it

CREATE = """CREATE ROLE {role} LOGIN CONNECTION LIMIT {limit};
COMMENT ON ROLE {role} IS {mark};
GRANT {role} TO {owner};
GRANT CONNECT ON DATABASE {database} TO {role};"""


@dataclass(frozen=True)
class Login:
    name: str
    exists: bool
    is_ours: bool
    has_rights: bool

    @property
    def is_admitted(self) -> bool:
        return self.is_ours and self.has_rights

    @property
    def role(self) -> sql.Identifier:
        return sql.Identifier(self.name)


def find(session: Session) -> Login:
    [row] = session.execute(statement("analyst_login"), {"mark": MARK})
    return Login(*row)


def find_or_create(connection: sa.Connection) -> Login:
    session = driver(connection)
    login = find(session)
    if not login.exists:
        _create(session, login)
        login = find(session)
    if not login.is_ours:
        raise Refusal(
            f'The server has a role "{login.name}" that was not made for this planner, or that '
            "the planner's role does not inherit from. Nothing was changed.\n"
            "Ask an administrator to rename or drop it, and try again."
        )
    return login


def set_defaults(connection: sa.Connection, login: Login, timezone: str) -> None:
    session, change = driver(connection), sql.SQL("ALTER ROLE {} SET {} = {}")
    if session.info.parameter_status("is_superuser") == "on":
        session.execute(change.format(login.role, sql.SQL("temp_file_limit"), TEMP_FILE_LIMIT))
    with _acting_as(session, login):
        for name, value in (DEFAULTS | {"timezone": timezone}).items():
            session.execute(change.format(login.role, sql.Identifier(name), value))


def set_password(connection: sa.Connection, login: Login, password: str | None) -> None:
    """The server gets only a hash, so its log cannot show the password."""
    session, hashed = driver(connection), None
    if password:
        secret, name = password.encode(), login.name.encode()
        hashed = session.pgconn.encrypt_password(secret, name, b"scram-sha-256").decode()
    with _acting_as(session, login):
        session.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(login.role, hashed))


def count_sessions(connection: sa.Connection, login: Login) -> int:
    query = "SELECT FROM pg_stat_activity WHERE usename = %s AND leader_pid IS NULL"
    return driver(connection).execute(query, [login.name]).rowcount


def end_sessions(connection: sa.Connection, login: Login) -> None:
    query = "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = %s"
    driver(connection).execute(query, [login.name])


def remove(connection: sa.Connection, login: Login) -> bool:
    """Take all its rights. Return whether the role itself could be dropped too."""
    session = driver(connection)
    session.execute(sql.SQL("DROP OWNED BY {}").format(login.role))
    with (
        suppress(errors.InsufficientPrivilege, errors.DependentObjectsStillExist),
        session.transaction(),
    ):
        session.execute(sql.SQL("DROP ROLE {}").format(login.role))
    return not find(session).exists


def _create(session: Session, login: Login) -> None:
    facts = "SELECT current_user, current_database(), current_setting('max_connections')::integer"
    [(owner, database, max_connections)] = session.execute(facts)
    script = sql.SQL(CREATE).format(
        role=login.role,
        limit=min(MOST_CONNECTIONS, max_connections // SERVER_CONNECTIONS_FOR_EACH),
        mark=MARK,
        owner=sql.Identifier(owner),
        database=sql.Identifier(database),
    )
    try:
        session.execute(script)
    except errors.InsufficientPrivilege:
        raise Refusal(
            f'The role "{owner}" may not create roles. Nothing was changed.\n'
            "Ask an administrator of the server to run this, then run the command again:\n\n"
            f"{script.as_string()}"
        ) from None


@contextmanager
def _acting_as(session: Session, login: Login) -> Iterator[None]:
    """Any role may change its own password and defaults."""
    [(own,)] = session.execute("SELECT current_setting('role')")
    session.execute("SELECT set_config('role', %s, true)", [login.name])
    yield
    session.execute("SELECT set_config('role', %s, true)", [own])
