"""Advisory locks: work of one kind takes turns, across processes and machines.

Each ends with its transaction, and so at the latest with its process. There is no lease to run out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum

import psycopg
import sqlalchemy as sa

from planner.db.connections.right_of_way import end_advisory_locks
from planner.db.connections.sessions import Session, driver
from planner.errors import DatabaseUnavailable

NAMESPACE = 0x706C616E  # "plan", apart from other programs' locks in a shared database


_holder: ContextVar[Session | None] = ContextVar("holder", default=None)


class Lock(IntEnum):
    MIGRATION = 1
    RUN = 2
    LOAD = 3


def take_turn(connection: sa.Connection, lock: Lock) -> None:
    _take(connection, NAMESPACE, lock.value, wait=True)


def try_turn(connection: sa.Connection, lock: Lock) -> bool:
    return _take(connection, NAMESPACE, lock.value, wait=False)


def claim(connection: sa.Connection, table: sa.Table, row: int = 0, *, wait: bool = False) -> bool:
    """Take the sole right to work on a table or its row, unless another has it."""
    return _take(connection, f"'{table.fullname}'::regclass::integer", row, wait=wait)


@contextmanager
def relying_on(holder: sa.Connection) -> Iterator[None]:
    """This thread works under a lock that another connection holds, and could lose unseen."""
    before = _holder.set(driver(holder))
    try:
        yield
    finally:
        _holder.reset(before)


def check_before_commit(connection: sa.Connection) -> None:
    """Undo the work if the lock that it relied on has been lost."""
    if not (holder := _holder.get()):
        return
    try:
        holder.execute("")
    except psycopg.OperationalError:
        _holder.set(None)  # so that the failure can be recorded
        driver(connection).rollback()
        raise DatabaseUnavailable(
            "The database ended the session that held the lock for this work, so its result was "
            "not stored.\nCheck the server and any pooler for timeouts, and try again."
        ) from None


def _take(connection: sa.Connection, group: int | str, member: int, *, wait: bool) -> bool:
    """The statement binds no parameters, since one that does keeps its snapshot until the next.

    A session that only holds a lock would then stop VACUUM from tidying all that is done under it.
    """
    if wait:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({group}, {member:d})")
        return True
    attempt = f"SELECT pg_try_advisory_xact_lock({group}, {member:d})"
    taken = connection.exec_driver_sql(attempt).scalar()
    if not taken and end_advisory_locks(driver(connection)):
        taken = connection.exec_driver_sql(attempt).scalar()
    return bool(taken)
