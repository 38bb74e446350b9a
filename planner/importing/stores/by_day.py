"""Write to the tables that hold one row for each item and day.

Every statement reaches stored rows through the primary key, item by item. So a load costs in
proportion to its own rows, however long the history is.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from planner.db import bulk
from planner.importing.stores.load import Load
from planner.importing.summary import Changes

ROWS_IN_A_PART = 1_000_000
LAST_ID = 2**31 - 1


class Part(NamedTuple):
    """All the rows of the items from one id to another."""

    first_item: int
    last_item: int
    rows: pl.DataFrame


def total(name: str) -> pl.Expr:
    """A sum that does not depend on the order of the rows, and in which 0.1 + 0.2 is 0.3."""
    exact = pl.col(name).cast(pl.Decimal(38, 9)).sum()
    return exact.cast(pl.Float64)


def in_parts(load: Load, rows: pl.DataFrame, *values: pl.Expr) -> Iterator[Part]:
    """One row for each item and day, in the order of the index. Parts bound the memory needed."""
    sizes = rows["item_id"].value_counts(name="rows").sort("item_id")
    ends = sizes.group_by(pl.col("rows").cum_sum() // ROWS_IN_A_PART).agg(pl.max("item_id"))
    first, done = 0, 0
    for last in [*ends["item_id"].sort()[:-1], LAST_ID]:
        own = rows.filter(pl.col("item_id").is_between(first, last))
        days = own.group_by("item_id", "day").agg(*values).sort("item_id", "day")
        yield Part(first, last, days)
        first, done = last + 1, done + own.height
        load.progress(done, rows.height)


def merge(load: Load, table: sa.Table, rows: pl.DataFrame, **same: str) -> Changes:
    """Store rows over any with their key. `same` is the part of the key that they all share."""
    rows = rows.with_columns(**{name: pl.lit(value) for name, value in same.items()})
    overlaps = pl.col("item_id").is_in(_items_stored_in_span(load, table, rows, same))
    new, known = rows.remove(overlaps), rows.filter(overlaps)
    if new.height and not load.options.dry_run:
        bulk.copy_in(load.connection, table, new)
    return Changes(added=new.height) + (_upsert(load, table, known) if known.height else Changes())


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


def _upsert(load: Load, table: sa.Table, rows: pl.DataFrame) -> Changes:
    """Write only the rows that are new or differ, so that a repeat leaves no dead rows."""
    staged = bulk.stage(load.connection, "days", rows)
    key = [column.name for column in table.primary_key]
    values = [name for name in rows.columns if name not in key]
    # The LIMIT keeps this a look-up for each row, where a join might scan the table.
    stored = sa.select(table).where(*(table.c[name] == staged.c[name] for name in key))
    found = stored.limit(1).lateral()
    is_new = found.c.item_id.is_(None)
    differing = (
        sa.select(staged, is_new.label("is_new"))
        .select_from(staged.outerjoin(found, sa.true()))
        .where(sa.or_(is_new, *(found.c[name].is_distinct_from(staged.c[name]) for name in values)))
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
