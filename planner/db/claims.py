"""The sole right to work on something, for as long as one connection lasts."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import REGCLASS

from planner.db.database import Database


@contextmanager
def claim(
    database: Database, table: sa.Table, row: int = 0, *, wait: bool = False
) -> Iterator[sa.Connection | None]:
    """A connection that holds the claim on a table or its row, or None if another one does.

    It outlasts commits, and ends the moment its process dies, so there is no lease to run out.
    """
    key = sa.cast(sa.cast(table.fullname, REGCLASS), sa.Integer), row
    with database.connect() as connection:
        connection.detach()  # so that closing really closes it, and releases the lock
        if wait:
            connection.execute(sa.select(sa.func.pg_advisory_lock(*key)))
        held = wait or connection.scalar(sa.select(sa.func.pg_try_advisory_lock(*key)))
        connection.commit()
        yield connection if held else None
