"""The counts of wrong passwords, which every process that serves the pages shares."""

from datetime import timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db.access.hashes import hashed
from planner.db.connections.locks import claim
from planner.db.tables import sign_in_failures

FORGOTTEN_AFTER = timedelta(days=1)


class Failures(NamedTuple):
    in_a_row: int
    time_since_last: timedelta


def key_of(connection: sa.Connection, name: str, known_browser: str = "") -> str:
    """The same for every spelling of a name. Hashed, as people type passwords in there too."""
    name_key = connection.scalar(sa.select(sa.func.planner.code_key(name)))
    return hashed(f"{name_key}\n{known_browser}")


def so_far(connection: sa.Connection, key: str) -> Failures:
    """No other attempt reads or adds to a count until this transaction ends."""
    claim(connection, sign_in_failures, wait=True)
    failed_at = sign_in_failures.c.failed_at
    connection.execute(sign_in_failures.delete().where(failed_at < sa.func.now() - FORGOTTEN_AFTER))
    query = sa.select(sign_in_failures.c.failures, sa.func.clock_timestamp() - failed_at)
    row = connection.execute(query.where(sign_in_failures.c.key == key)).first()
    return Failures(*row) if row else Failures(0, FORGOTTEN_AFTER)


def add_one(connection: sa.Connection, key: str) -> None:
    first = insert(sign_in_failures).values(key=key, failures=1)
    another = {"failures": sign_in_failures.c.failures + 1, "failed_at": sa.func.now()}
    connection.execute(first.on_conflict_do_update(index_elements=["key"], set_=another))


def forget(connection: sa.Connection, key: str) -> None:
    connection.execute(sign_in_failures.delete().filter_by(key=key))
