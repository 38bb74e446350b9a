"""Stock figures, and the days to leave out of the statistics."""

import polars as pl
import sqlalchemy as sa

from planner.db import tables
from planner.importing.stores.by_day import in_parts, merge, total
from planner.importing.stores.load import Load, with_all
from planner.importing.stores.lots import DAY, LOT, lots_of
from planner.importing.stores.sold_out import zeros_for_missing
from planner.importing.summary import Changes

AMOUNTS = dict.fromkeys(("on_hand", "reserved", "incoming"), pl.Float64)


def store_stock(load: Load) -> Changes:
    rows = with_all(load.good_rows(load.reading.rows), date=pl.Date, **AMOUNTS)
    day = min(load.reading.layout.dated or load.today, load.today)
    if day < load.today:
        load.notes.append(f"The figures are for {day}, as the title says.")
    rows = rows.with_columns(pl.col("date").fill_null(day))
    load.note_future(rows["date"], "a run sees that stock")
    of_lots = (name for name in LOT if name in rows)
    figures = rows.select(load.item_ids(rows), *AMOUNTS, *of_lots, day="date")
    lots, figures = lots_of(load, figures), figures.drop(*LOT, strict=False)
    figures = pl.concat([figures, zeros_for_missing(load, figures)], how="diagonal_relaxed")
    changes = Changes()
    for part in in_parts(load, figures, *map(total, AMOUNTS)):
        days = (
            part.rows if lots is None else part.rows.join(lots, DAY, "left", maintain_order="left")
        )
        changes += merge(load, tables.stock_figures, days)
    return changes


def store_stockouts(load: Load) -> Changes:
    rows = load.good_rows(load.reading.rows)
    load.note_future(rows["date"], "a run leaves that day out")
    return _store(load, tables.stockouts, _item_days(load, rows))


def store_exclusions(load: Load) -> Changes:
    rows = load.good_rows(load.reading.rows)
    load.note_future(rows["date"], "a run leaves that day out")
    if "reason" not in rows:
        return _store(load, tables.exclusions, _item_days(load, rows))
    reasons = pl.col("reason").drop_nulls().unique().sort().str.join("; ").replace("", None)
    return _store(load, tables.exclusions, _item_days(load, rows), reasons)


def _item_days(load: Load, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(load.item_ids(rows)).rename({"date": "day"})


def _store(load: Load, table: sa.Table, days: pl.DataFrame, *values: pl.Expr) -> Changes:
    return sum((merge(load, table, part.rows) for part in in_parts(load, days, *values)), Changes())
