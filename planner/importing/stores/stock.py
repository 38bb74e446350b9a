"""Stock figures, and the days to leave out of the statistics."""

import polars as pl
import sqlalchemy as sa

from planner.db import tables
from planner.importing.stores.by_day import in_parts, merge, total
from planner.importing.stores.load import Load, with_all
from planner.importing.summary import Changes


def store_stock(load: Load) -> Changes:
    rows = with_all(load.good_rows(load.reading.rows), date=pl.Date, reserved=pl.Float64)
    rows = rows.with_columns(pl.col("date").fill_null(load.today))
    load.note_future(rows["date"], "a run sees that stock")
    return _store(load, tables.stock_figures, rows, total("on_hand"), total("reserved"))


def store_stockouts(load: Load) -> Changes:
    rows = load.good_rows(load.reading.rows)
    load.note_future(rows["date"], "a run leaves that day out")
    return _store(load, tables.stockouts, rows)


def store_exclusions(load: Load) -> Changes:
    rows = load.good_rows(load.reading.rows)
    load.note_future(rows["date"], "a run leaves that day out")
    if "reason" not in rows:
        return _store(load, tables.exclusions, rows)
    reasons = pl.col("reason").drop_nulls().unique().sort().str.join("; ").replace("", None)
    return _store(load, tables.exclusions, rows, reasons)


def _store(load: Load, table: sa.Table, rows: pl.DataFrame, *values: pl.Expr) -> Changes:
    days = rows.with_columns(load.item_ids(rows)).rename({"date": "day"})
    return sum((merge(load, table, part.rows) for part in in_parts(load, days, *values)), Changes())
