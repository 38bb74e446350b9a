"""Demand: each source's total for an item and day."""

from datetime import date

import polars as pl
import polars.selectors as cs
import sqlalchemy as sa

from planner.db import tables
from planner.db.copying import bulk
from planner.db.statements import execute
from planner.importing.stores import periods
from planner.importing.stores.by_day import Part, in_parts, merge, total
from planner.importing.stores.by_order import store_by_order, withdraw
from planner.importing.stores.load import Load
from planner.importing.stores.open_sales import IS_UNSHIPPED, OpenSales
from planner.importing.stores.signs import as_demand
from planner.importing.summary import Changes


def store_demand(load: Load) -> Changes:
    rows, void = as_demand(load, load.good_rows(load.reading.rows)), load.reading.void
    source = source_of(load)
    if source != "default" and load.spans is None:
        load.notes.append(f'The source is "{source}".')
    rows = _with_items(rows, load.item_ids(rows))
    # A cancelled line needs its item if it is to be remembered against a report with no status.
    export = load.reading.layout.export
    is_remembered = bool(export and export.tells_cancelled_by)
    void = _with_items(void, load.catalogue.item_ids(void, create=is_remembered))

    open_sales = OpenSales(load, source, rows, void)
    rows, promised = open_sales.split(rows)
    # What is only promised takes back any sale that it was stored as before.
    void = pl.concat([void, promised.with_columns(quantity=0.0)], how="diagonal_relaxed")
    return _store_sales(load, rows, void, source) + open_sales.store()


def _with_items(rows: pl.DataFrame, item_ids: pl.Series) -> pl.DataFrame:
    read = cs.by_name("date", "quantity", "order_number", "status", require_all=False)
    return rows.select(item_ids, read)


def _store_sales(load: Load, rows: pl.DataFrame, void: pl.DataFrame, source: str) -> Changes:
    load.note_future(rows["date"], "a run sees that demand")
    period = periods.period_of(load, rows["date"])
    day = periods.first_day(pl.col("date"), period)
    # A sync has whole days, which need no merging by order.
    is_by_order = "order_number" in rows and not load.is_from_sync
    figures = [pl.col("item_id", "quantity")]
    if is_by_order:
        unshipped = pl.col("quantity") * IS_UNSHIPPED if "status" in rows else pl.lit(0.0)
        figures += [pl.col("order_number").str.to_lowercase(), unshipped.alias("unshipped")]
    days, void = (each.select(*figures, day=day) for each in (rows, void))
    dates = _dates_covered(days, void, period)
    cleared = [dates] if dates and load.options.replace else []
    cleared = cleared if load.spans is None else list(load.spans)
    periods.assign(load, days, period, source, cleared[0] if len(cleared) == 1 else None)

    void = void.drop_nulls("item_id")
    if dates and is_by_order:
        return store_by_order(load, days, void, source, dates)
    # An order that was cancelled since the last export may have been its day's only sale.
    emptied = void.join(days, on=["item_id", "day"], how="anti") if void.height else void
    changes = withdraw(load, emptied, source)
    for part in in_parts(load, days, total("quantity")):
        if cleared:
            changes += _clear_others(load, part, source, cleared)
        changes += merge(load, tables.demand_observations, part.rows, source=source)
    return changes


def source_of(load: Load) -> str:
    export = load.reading.layout.export
    name = load.options.source or (export and export.source) or "default"
    # Lowered by the server, whose idea of case the table's constraint follows.
    lowered = sa.func.lower(sa.func.planner.code_key(name.strip()), type_=sa.Text)
    source: str = load.connection.execute(sa.select(lowered)).scalar_one()
    return source


def _dates_covered(days: pl.DataFrame, void: pl.DataFrame, period: str) -> tuple[date, date] | None:
    """From the file's first date to the end of its last period."""
    covered = pl.concat([days["day"].unique(), void["day"]]).sort()
    if covered.is_empty():
        return None
    return covered[0], pl.select(periods.last_day(pl.lit(covered[-1]), period)).item()


def _clear_others(load: Load, part: Part, source: str, spans: list[tuple[date, date]]) -> Changes:
    first_days, last_days = map(list, zip(*spans, strict=True))
    within = {"source": source, "first_days": first_days, "last_days": last_days}
    ids = {"first_item": part.first_item, "last_item": part.last_item}
    items = bulk.read_frame(load.connection, "import_items_to_clear", **within, **ids)
    if items.is_empty():
        return Changes()
    bulk.stage(load.connection, "to_clear", items)
    bulk.stage(load.connection, "kept", part.rows.select("item_id", "day"))
    return Changes(removed=execute(load.connection, "import_clear_demand", **within).rowcount)
