"""Advisory locks: work of one kind takes turns, across processes and machines."""

from enum import IntEnum

import sqlalchemy as sa

NAMESPACE = 0x706C616E  # "plan", apart from other programs' locks in a shared database


class Lock(IntEnum):
    MIGRATION = 1
    RUN = 2
    LOAD = 3


def take_turn(connection: sa.Connection, lock: Lock) -> None:
    """Wait for the lock, and hold it until the transaction ends."""
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(NAMESPACE, lock.value)))


def take_turn_until_closed(connection: sa.Connection, lock: Lock) -> None:
    """Wait for the lock, and hold it over many transactions, until the connection closes."""
    connection.detach()  # so that closing really closes it, and does not return it to the pool
    connection.execute(sa.select(sa.func.pg_advisory_lock(NAMESPACE, lock.value)))
    connection.commit()
