"""Read demand from a packed copy, and keep that copy up to date. See migrations/sql/0027_packs.sql.

A pack holds what one item has sold through one source in 256 days.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.db.connections.locks import claim
from planner.db.connections.sessions import driver
from planner.db.copying.bulk import allow_nested_loops
from planner.db.copying.packed import blocks_of, integer_array
from planner.db.statements import execute, statement
from planner.planning.arrays import NEVER, Days, Flags, Ints
from planner.planning.demand import Demand
from planner.planning.history.demand_rows import StoredRows, demand_of
from planner.planning.inputs import Items, Source

NOT_SMALL = np.iinfo(np.int16).min

# Apart from the tables of users' data, since no backup, undo or removal need know of it.
_packed_items = sa.Table("packed_items", sa.MetaData(schema="planner"))


def repack(connection: sa.Connection) -> None:
    """Whatever this leaves undone is read row by row, so it never waits for another repacking.

    A change that is committed meanwhile may be packed only in part, but it stays noted.
    """
    if not claim(connection, _packed_items):
        return
    connection.exec_driver_sql("SET LOCAL synchronous_commit = off")  # a crash empties them anyway
    # In the order in which TRUNCATE takes its locks.
    connection.exec_driver_sql("LOCK TABLE planner.demand_observations IN ACCESS SHARE MODE")
    watch = connection.scalar(sa.select(sa.func.planner.demand_watch()))
    allow_nested_loops(connection, False)
    if watch is None or not execute(connection, "packs_to_renew", watch=watch).rowcount:
        return
    connection.exec_driver_sql(  # item by item, whatever the statistics say
        "SET LOCAL enable_nestloop = on; SET LOCAL enable_hashjoin = off;"
        "SET LOCAL enable_mergejoin = off; "
        "SET LOCAL enable_bitmapscan = off; SET LOCAL enable_seqscan = off"
    )
    for step in ("packs_drop", "packs_add", "packs_vouch"):
        execute(connection, step, watch=watch)


def read_demand(
    connection: sa.Connection, items: Items, is_packed: Flags, since: Days
) -> tuple[Demand, dict[str, Source]]:
    """Each item's demand from its own day up to its last, and the sources of that."""
    sellers = np.flatnonzero(items.last_demand < NEVER)
    blocks = blocks_of(sellers)
    wanted = {
        "packed": [integer_array(items.item_id[rows[is_packed[rows]]]) for rows in blocks],
        "others": [integer_array(items.item_id[rows[~is_packed[rows]]]) for rows in blocks],
        "since": [int(since[rows].min()) for rows in blocks],
        "until": [int(items.last_demand[rows].max()) for rows in blocks],
    }
    by_source = defaultdict(list)
    for source, *packs in driver(connection).execute(statement("plan_demand"), wanted, binary=True):
        by_source[source].append(packs)
    stored = {
        source: _unpack(items, since, *map(b"".join, zip(*packs, strict=True)))
        for source, packs in by_source.items()
    }
    return demand_of(items, stored)


def _unpack(
    items: Items,
    since: Days,
    item_ids: bytes,
    starts: bytes,
    row_counts: bytes,
    days: bytes,
    other_quantities: bytes,
) -> StoredRows:
    """The first three have a value for each pack. The last two are as in the table."""
    item_id, start, count = (np.frombuffer(each, ">i4") for each in (item_ids, starts, row_counts))
    item, count = items.row_of(item_id), count.astype(np.int64)
    day_in_pack, small = np.frombuffer(days, ">i2").astype(np.int16).reshape(-1, 2).T
    day = _on_each_row(start, count)
    day += day_in_pack
    quantity = small.astype(np.float64)
    if other_quantities:
        quantity[small == NOT_SMALL] = np.frombuffer(other_quantities, ">f8")
    rows = StoredRows(_on_each_row(item, count), day, quantity)

    firsts = np.cumsum(count) - count  # of each pack, which is never empty
    earliest, latest = np.minimum.reduceat(day, firsts), np.maximum.reduceat(day, firsts)
    if (earliest >= since[item]).all() and (latest <= items.last_demand[item]).all():
        return rows
    is_wanted = day >= _on_each_row(since[item], count)
    return rows[is_wanted & (day <= _on_each_row(items.last_demand[item], count))]


def _on_each_row(of_packs: NDArray[Any], row_counts: Ints) -> NDArray[Any]:
    """In 32 bits, as `Demand` allows."""
    return np.repeat(of_packs.astype(np.int32), row_counts)
