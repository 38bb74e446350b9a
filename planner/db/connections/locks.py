"""Advisory locks: work of one kind takes turns, across processes and machines.

Each ends with its transaction, and so at the latest with its process. There is no lease to run out.
"""

from enum import IntEnum

import sqlalchemy as sa

NAMESPACE = 0x706C616E  # "plan", apart from other programs' locks in a shared database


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


def _take(connection: sa.Connection, group: int | str, member: int, *, wait: bool) -> bool:
    """The statement binds no parameters, since one that does keeps its snapshot until the next.

    A session that only holds a lock would then stop VACUUM from tidying all that is done under it.
    """
    take = "pg_advisory_xact_lock" if wait else "pg_try_advisory_xact_lock"
    taken = connection.exec_driver_sql(f"SELECT {take}({group}, {member:d})").scalar()
    return wait or bool(taken)
