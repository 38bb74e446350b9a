"""Connections to the database that the configuration names."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import sql
from psycopg.conninfo import conninfo_to_dict

from planner.config import Config
from planner.db.access import analyst_login, analyst_rights
from planner.db.connections import locks, sessions
from planner.db.connections.faults import first_line, in_plain_words
from planner.db.connections.keep_awake import kept_awake
from planner.db.connections.right_of_way import clearing_the_way
from planner.db.connections.waits import Watch
from planner.db.server.embedded import EmbeddedServer
from planner.db.server.sharing.share import Share
from planner.db.server.urls import libpq_url, without_password
from planner.db.upkeep import migrate
from planner.errors import DatabaseUnavailable, Refusal

DEMO_DATABASE = "demo"
TRIES_TO_BEGIN = 3

Connection = sa.Connection
"""Use cases pass it on, and write no SQL themselves."""
DatabaseError = sa.exc.SQLAlchemyError


class Database:
    def __init__(
        self, url: str, embedded: EmbeddedServer | None = None, pooled: bool = True
    ) -> None:
        self.url = url
        self.embedded = embedded
        self._has_helpers = False
        pool = {"max_overflow": 30} if pooled else {"poolclass": sa.NullPool}
        self.engine = sa.create_engine(
            "postgresql+psycopg://", creator=self._connect, use_native_hstore=False, **pool
        )
        sa.event.listen(self.engine, "begin", sessions.begin)
        sa.event.listen(self.engine, "commit", locks.check_before_commit)
        self._watch = Watch(
            sessions.own_name(url),
            lambda: sessions.connect(self.url),
            close_idle=lambda: self.engine.pool.dispose(),
        )

    @property
    def name(self) -> str:
        return str(conninfo_to_dict(self.url)["dbname"])

    @property
    def share(self) -> Share | None:
        """Its way in for analysts, if it is embedded and has one."""
        if self.embedded and (share := Share(self.embedded, self.name)).exists():
            return share
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker of a cluster gets the address, and holds no connection between its tasks."""
        if self._has_helpers and self.embedded:  # a pooler may have no session to spare
            return _in_a_helper, (self.url,)
        return Database, (self.url, None, False)

    def prepare_for_helpers(self) -> None:
        """For processes that end with the run. A fork would keep the open connections open."""
        self.close()
        self._has_helpers = True

    @contextmanager
    def connect(self, mode: str = "READ COMMITTED") -> Iterator[sa.Connection]:
        """A connection in a transaction, which is rolled back unless the caller commits."""
        with in_plain_words(self.embedded), self._watch.over() as use:
            use.may_be_queueing = not self.embedded
            connection, use.may_be_queueing = self._begun(mode), False
            with connection, kept_awake(sessions.driver(connection)):
                yield connection

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        """Commits at the end of the block, or rolls back if that raises."""
        with self.connect() as connection:
            yield connection
            connection.commit()

    @contextmanager
    def rebuilding(self) -> Iterator[sa.Connection]:
        """A transaction that shuts out readers, as a migration or a restore does."""
        with self.transaction() as connection:
            has_analysts = analyst_login.find(sessions.driver(connection)).is_ours
            guard = clearing_the_way(
                lambda: sessions.connect(self.url), sessions.own_name(self.url)
            )
            with guard if has_analysts else nullcontext():
                yield connection

    @contextmanager
    def snapshot(self, shared: str | None = None) -> Iterator[sa.Connection]:
        """A read-only view of one moment: now, or that of a snapshot that another exported."""
        with self.connect("REPEATABLE READ, READ ONLY") as connection:
            if shared:
                join = sql.SQL("SET TRANSACTION SNAPSHOT {}").format(shared)
                connection.exec_driver_sql(join.as_string())
            yield connection

    def vacuum(self, table: sa.Table, options: str) -> None:
        """Through a pooler it may time out, as it has no transaction. Autovacuum then does it."""
        with self.connect() as connection, suppress(psycopg.OperationalError):
            session = sessions.driver(connection)
            connection.commit()
            session.execute(f"VACUUM ({options}) {table.fullname}".encode())

    def close(self) -> None:
        self.engine.dispose()

    def _begun(self, mode: str, tries: int = TRIES_TO_BEGIN) -> sa.Connection:
        """The server may have ended a session while it lay in our pool, or in a pooler's."""
        connection = None
        try:
            connection = self.engine.connect().execution_options(mode=mode)
            connection.begin()
        except sa.exc.DBAPIError as error:
            if connection:
                connection.close()
            if tries == 1 or "query_wait_timeout" in str(error):
                raise
            return self._begun(mode, tries - 1)
        return connection

    def _connect(self) -> sessions.Session:
        try:
            session = sessions.connect(self.url)
        except psycopg.OperationalError as error:
            if not self.embedded:
                raise DatabaseUnavailable(
                    f"Cannot reach the database at {without_password(self.url)}: "
                    f"{first_line(error)}\nCheck PLANNER_DATABASE_URL, and that the server is up."
                ) from None
            self.embedded.start(self.name)
            self.url = self.embedded.url(self.name)
            session = sessions.connect(self.url)
        return sessions.made_ready(session)


@cache
def _in_a_helper(url: str) -> Database:
    """One for all its tasks, since a new connection is slow at first."""
    return Database(url)


def locate(config: Config) -> Database:
    """The configured database, not yet touched. The demo's is always on the embedded server."""
    if config.database_url and not config.demo:
        return Database(libpq_url(config.database_url.get_secret_value()))
    server = EmbeddedServer(config.home)
    return Database(server.url(DEMO_DATABASE if config.demo else "planner"), server)


def drop_demo(config: Config) -> None:
    server = EmbeddedServer(config.home)
    server.start("postgres")
    with psycopg.connect(server.url("postgres"), autocommit=True) as admin:
        drop = sql.SQL("DROP DATABASE IF EXISTS {} WITH (FORCE)")
        admin.execute(drop.format(sql.Identifier(DEMO_DATABASE)))


@contextmanager
def open_database(config: Config, *, upgrade: bool = False) -> Iterator[Database]:
    """A database with this release's schema. An external one is migrated only on request."""
    database = locate(config)
    try:
        with database.transaction() as connection:
            is_current = migrate.is_current(connection)
        if not is_current:
            if not (upgrade or database.embedded):
                raise Refusal(
                    "The database at PLANNER_DATABASE_URL is not set up for this release.\n"
                    "Run `planner db upgrade`."
                )
            _upgrade(database)
        yield database
    finally:
        database.close()


def _upgrade(database: Database) -> None:
    with database.rebuilding() as connection:
        migrate.migrate(connection)
        # The demo's database is made anew each time, and stays shared.
        if database.share and (login := analyst_login.find(sessions.driver(connection))).is_ours:
            analyst_rights.admit(connection, login)
