"""Connections that rely on no default of the server, and leave nothing behind in a pooler.

A transaction pooler gives each transaction whichever session is free. So every setting and every
lock belongs to one transaction.
"""

import logging
import os
import socket
import threading
from contextlib import suppress
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import pq
from psycopg.conninfo import conninfo_to_dict

from planner.db.journal.actors import current_actor
from planner.errors import Refusal
from planner.presenting.words import one_line

OLDEST_SERVER = 15
LONGEST_NAME = 63

SETTINGS = {
    # These come first, as they may be very short.
    "statement_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    "lock_timeout": "0",
    # What statements mean, and the form in which values come back.
    "search_path": "public",
    "DateStyle": "ISO, YMD",
    "IntervalStyle": "postgres",
    "TimeZone": "UTC",
    "extra_float_digits": "1",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    "array_nulls": "on",
    "transform_null_equals": "off",
    "jit": "off",
}
SETTINGS_SINCE_17 = {"transaction_timeout": "0"}

# For the time between transactions, and for VACUUM, which cannot be in one. A pooler makes up the
# process id that it tells, and its sessions are not ours to change.
IF_DIRECT = """
    SELECT set_config('idle_session_timeout', '0', false),
        set_config('statement_timeout', '0', false)
    WHERE pg_backend_pid() = %s
"""

RECORD_UNDER = "SELECT set_config('planner.who', %s, true), set_config('planner.via', %s, true)"

# It warns of a zone such as JST-9, and yet reads each moment rightly.
logging.getLogger("psycopg").addFilter(lambda note: "PostgreSQL timezone" not in str(note.msg))


class Session(psycopg.Connection[Any]):
    is_pooled = False

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._not_closing = threading.Lock()

    def nudge(self) -> None:
        """From any thread: if it is idle in a transaction, send a query that is empty.

        That takes no snapshot and no lock. A fault is left for the session's user to meet.
        """
        if not self.lock.acquire(blocking=False):
            return
        try:
            with self._not_closing, suppress(psycopg.OperationalError):
                is_idle = self.pgconn.transaction_status == pq.TransactionStatus.INTRANS
                if is_idle and self.pgconn.pipeline_status == pq.PipelineStatus.OFF:
                    self.pgconn.exec_(b"")
        finally:
            self.lock.release()

    def close(self) -> None:
        with self._not_closing:
            super().close()


def own_name(url: str) -> str:
    """What others see of this process's connections, and are told when they wait for one."""
    given = str(conninfo_to_dict(url).get("application_name", "planner"))
    name = f"{given[:24]}, process {os.getpid()} on {socket.gethostname()}"
    return name.encode("ascii", "replace").decode()[:LONGEST_NAME]


def connect(url: str) -> Session:
    own = {"application_name": own_name(url), "client_encoding": "UTF8"}
    options: dict[str, Any] = {"connect_timeout": 10} | conninfo_to_dict(url) | own
    # Statements are not prepared: a plan cached for an empty table is ruinous once it is full.
    # `begin` starts each transaction, in place of the driver.
    return Session.connect(**options, prepare_threshold=None, autocommit=True)


def made_ready(session: Session) -> Session:
    version = session.info.server_version // 10_000
    encoding = session.info.parameter_status("server_encoding")
    if version < OLDEST_SERVER or encoding != "UTF8":
        session.close()
        raise Refusal(
            f"The database is PostgreSQL {version} with the encoding {encoding}.\n"
            f"Point PLANNER_DATABASE_URL at version {OLDEST_SERVER} or later, with UTF8."
        )
    session.is_pooled = not session.execute(IF_DIRECT, [session.info.backend_pid]).rowcount
    return session


def begin(connection: sa.Connection) -> None:
    """One message, so that no timeout can strike between the start and the settings."""
    mode = connection.get_execution_options().get("mode", "READ COMMITTED")
    settings = SETTINGS | (
        SETTINGS_SINCE_17 if _session(connection).info.server_version >= 170_000 else {}
    )
    changes = "".join(f"; SET LOCAL {name} = '{value}'" for name, value in settings.items())
    connection.exec_driver_sql(f"BEGIN ISOLATION LEVEL {mode}{changes}")
    if (actor := current_actor()) and "READ ONLY" not in mode:
        connection.exec_driver_sql(RECORD_UNDER, (one_line(actor.who), actor.via))


def driver(connection: sa.Connection) -> Session:
    """The psycopg connection underneath, inside the same transaction."""
    if not connection.in_transaction():
        connection.begin()
    return _session(connection)


def show_times_in(connection: sa.Connection, zone: str) -> None:
    connection.execute(sa.select(sa.func.set_config("timezone", zone, True)))


def _session(connection: sa.Connection) -> Session:
    session = connection.connection.dbapi_connection
    assert isinstance(session, Session)
    return session
