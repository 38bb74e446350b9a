"""Write to the tables that hold one row for each item and day.

Every statement reaches stored rows through the primary key, item by item. So a load costs in
proportion to its own rows, however long the history is.
"""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import polars as pl
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, insert

from planner.db.copying import bulk
from planner.db.copying.binary_copy import copy_in_binary, has_fixed_width
from planner.db.journal.entries import note_named_days
from planner.importing.stores.load import Load
from planner.importing.summary import Changes

ROWS_IN_A_PART = 1_000_000
LAST_ID = 2**31 - 1
# One number sorts several times faster than two columns.
ITEM_AND_DAY = pl.col("item_id").cast(pl.Int64) * 2**20 + pl.col("day").cast(pl.Int64)


class Part(NamedTuple):
    """All the rows of the items from one id to another."""

    first_item: int
    last_item: int
    rows: pl.DataFrame


def total(name: str) -> pl.Expr:
    """A sum in which 0.1 + 0.2 is 0.3. Past a million a float has no ninth decimal to round."""
    summed = pl.col(name).sum()
    return pl.when(summed.abs() < 1e6).then(summed.round(9)).otherwise(summed)


def item_ranges(rows: pl.DataFrame) -> list[tuple[int, int]]:
    """The first and the last id of each part. Together they cover every item that there is."""
    sizes = rows.lazy().group_by("item_id").len().sort("item_id").collect(engine="streaming")
    ends = sizes.group_by(pl.col("len").cum_sum() // ROWS_IN_A_PART).agg(pl.max("item_id"))
    lasts = [*ends["item_id"].sort()[:-1], LAST_ID]
    return list(zip([0, *(last + 1 for last in lasts[:-1])], lasts, strict=True))


def in_parts(load: Load, rows: pl.DataFrame, *values: pl.Expr) -> Iterator[Part]:
    """One row for each item and day, in the order of the index. Parts bound the memory needed."""
    firsts, lasts = zip(*item_ranges(rows), strict=True)

    def part(place: int) -> Part:
        is_own = pl.col("item_id").is_between(firsts[place], lasts[place])
        # In one go, polars would first copy every column, to bring their chunks in line.
        slices = list(rows.iter_slices(ROWS_IN_A_PART)) or [rows]
        own = pl.concat(each.filter(is_own) for each in slices)
        days = own.with_columns(key=ITEM_AND_DAY).sort("key").group_by("key", maintain_order=True)
        summed = days.agg(pl.first("item_id", "day"), *values).drop("key")
        return Part(firsts[place], lasts[place], summed)

    # The next part is made while the server writes this one.
    with ThreadPoolExecutor(max_workers=1) as worker:
        coming = worker.submit(part, 0)
        for done in range(1, len(lasts) + 1):
            ready = coming.result()
            if done < len(lasts):
                coming = worker.submit(part, done)
            yield ready
            load.progress(done, len(lasts))


def merge(load: Load, table: sa.Table, rows: pl.DataFrame, **same: str) -> Changes:
    """Store rows over any with their key. `same` is the part of the key that they all share."""
    overlaps = pl.col("item_id").is_in(_items_stored_in_span(load, table, rows, same))
    new, known = rows.remove(overlaps), rows.filter(overlaps)
    shared = {name: pl.lit(value) for name, value in same.items()}
    changes = _upsert(load, table, known.with_columns(**shared)) if known.height else Changes()
    if new.height and not load.options.dry_run:
        if has_fixed_width(table, new):
            copy_in_binary(load.connection, table, new, **same)
        else:
            bulk.copy_in(load.connection, table, new.with_columns(**shared))
    return changes + Changes(added=new.height)


def _items_stored_in_span(
    load: Load, table: sa.Table, rows: pl.DataFrame, same: Mapping[str, str]
) -> list[int]:
    """The items that have a stored row between their first and last day in `rows`."""
    days = rows.group_by("item_id").agg(first=pl.min("day"), last=pl.max("day")).sort("item_id")
    spans = bulk.stage(load.connection, "spans", days)
    stored = sa.select(table.c.day).where(
        table.c.item_id == spans.c.item_id,
        table.c.day.between(spans.c.first, spans.c.last),
        *(table.c[name] == value for name, value in same.items()),
    )
    probe = stored.order_by(table.c.day).limit(1).lateral()
    items = sa.select(spans.c.item_id).select_from(spans.join(probe, sa.true()))
    return list(load.connection.scalars(items))


def _as_stored(staged: sa.Column[Any], table: sa.Table) -> sa.ColumnElement[Any]:
    """JSON is staged as text."""
    return sa.cast(staged, JSONB) if isinstance(table.c[staged.name].type, JSONB) else staged


def _upsert(load: Load, table: sa.Table, rows: pl.DataFrame) -> Changes:
    """Write only the rows that are new or differ, so that a repeat leaves no dead rows."""
    staged = bulk.stage(load.connection, "days", rows)
    if not load.options.dry_run:
        note_named_days(load.connection, table, staged)
    key = [column.name for column in table.primary_key]
    values = [name for name in rows.columns if name not in key]
    given = {name: _as_stored(staged.c[name], table) for name in rows.columns}
    # The LIMIT keeps this a look-up for each row, where a join might scan the table.
    stored = sa.select(table).where(*(table.c[name] == staged.c[name] for name in key))
    found = stored.limit(1).lateral()
    is_new = found.c.item_id.is_(None)
    differing = (
        sa.select(*(value.label(name) for name, value in given.items()), is_new.label("is_new"))
        .select_from(staged.outerjoin(found, sa.true()))
        .where(sa.or_(is_new, *(found.c[name].is_distinct_from(given[name]) for name in values)))
        .cte("differing")
    )
    tally = sa.select(sa.func.count().filter(differing.c.is_new), sa.func.count())
    if not load.options.dry_run:
        write = insert(table).from_select(
            rows.columns, sa.select(*(differing.c[name] for name in rows.columns))
        )
        updates = {name: write.excluded[name] for name in values or key}
        tally = tally.add_cte(write.on_conflict_do_update(index_elements=key, set_=updates).cte())
    added, written = load.connection.execute(tally).one()
    return Changes(added=added, changed=written - added, unchanged=rows.height - written)
