"""What a run reads and writes for the scorecard."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import polars as pl
import sqlalchemy as sa

from planner.db.copying.binary_copy import copy_in_binary
from planner.db.copying.bulk import allow_nested_loops, copy_in, read_frame
from planner.db.copying.packed import integer_array, read_columns
from planner.db.statements import execute
from planner.db.tables import lead_time_receipts, run_log
from planner.db.tables.scorecard import (
    scorecard_items,
    scorecard_lists,
    scorecard_months,
    scorecard_stock,
)
from planner.planning.actions.registry import ON_BUY_LIST
from planner.planning.arrays import Days, Flags, Floats, Ints, Texts, as_frame, day_number
from planner.planning.periods import end_of_month
from planner.planning.supply.stock import STALE_DAYS
from planner.scoring.outcomes import LONGEST_CYCLE, CatalogueDays, Month

DATED = {"item_id": Ints, "day": Days}
KEPT = (
    {"month": Days, "item_id": Ints, "forecast_on": Days}
    | dict.fromkeys(("planner_forecast", "own_forecast", "service_level", "has_stock"), Floats)
    | dict.fromkeys(("unit_cost", "unit_price"), Floats)
    | dict.fromkeys(("by_fill_rate", "expects_sales", "passes_on"), Flags)
    | dict.fromkeys(("abc_class", "category", "supplier"), Texts)
)


def last_scored(connection: sa.Connection) -> date | None:
    months = scorecard_months.c
    latest = sa.select(sa.func.max(months.scored_on)).where(months.grouped_by == "all")
    day: date | None = connection.scalar(latest)
    return day


def items_last_planned(connection: sa.Connection) -> int:
    latest = sa.select(run_log.c["items"]).where(run_log.c.in_history)
    return connection.scalar(latest.order_by(run_log.c.as_of.desc()).limit(1)) or 0


def open_months(connection: sa.Connection, as_of: date) -> list[date]:
    """Those that had a run and are not final, and that of this run."""
    days = [as_of, *connection.scalars(sa.select(scorecard_lists.c.as_of))]
    return sorted({day.replace(day=1) for day in days})


def read_months(
    connection: sa.Connection, firsts: Sequence[date], as_of: date
) -> tuple[list[Month], CatalogueDays]:
    """Also the stockouts that bear on them."""
    since, kinds = firsts[0] - timedelta(LONGEST_CYCLE), DATED | {"location_id": Ints}
    out = read_columns(connection, "scorecard_stockouts", kinds, since=since, as_of=as_of)
    months = []
    for first in firsts:
        where = {"first": first, "last": end_of_month(first), "stale_days": STALE_DAYS}
        forecast_on, first_figure = (
            CatalogueDays(**read_columns(connection, name, DATED, **where))
            for name in ("scorecard_forecast_days", "scorecard_first_figures")
        )
        start, end = day_number(first), day_number(end_of_month(first))
        reporting = np.unique(out["location_id"][(out["day"] >= start) & (out["day"] <= end)])
        months.append(Month(start, end, forecast_on, first_figure, reporting))
    return months, CatalogueDays(out["item_id"], out["day"])


def read_items(connection: sa.Connection, since: date) -> pl.DataFrame:
    """The rows of scorecard_items, from a month on."""
    columns = read_columns(connection, "scorecard_items", KEPT, since=since)
    return (
        as_frame(columns)
        .cast({"month": pl.Date, "forecast_on": pl.Date, "has_stock": pl.Boolean})
        .with_columns(pl.col(pl.String).replace("", None))
    )


def with_supplier_names(connection: sa.Connection, rows: pl.DataFrame) -> pl.DataFrame:
    names = read_frame(connection, "plan_supplier_names").rename({"id": "supplier_id"})
    return rows.join(names, "supplier_id", "left", maintain_order="left")


def store_items(connection: sa.Connection, before: pl.DataFrame, after: pl.DataFrame) -> None:
    """Of one month. Few rows differ from one night to the next, and only those are written."""
    both = before.join(after, "item_id", suffix="_after")
    alike = (pl.col(name).eq_missing(pl.col(f"{name}_after")) for name in KEPT if name != "item_id")
    unchanged = both.filter(alike).select("item_id")
    if len(gone := before.join(unchanged, "item_id", "anti")):
        ids = integer_array(gone["item_id"].to_numpy())
        execute(connection, "scorecard_drop_items", month=gone["month"][0], item_ids=ids)
    copy_in_binary(
        connection, scorecard_items, after.join(unchanged, "item_id", "anti").sort("item_id")
    )


def store_stock(connection: sa.Connection, as_of: date, sums: pl.DataFrame) -> None:
    connection.execute(scorecard_stock.delete().where(scorecard_stock.c.as_of == as_of))
    copy_in(connection, scorecard_stock, sums)


def keep_list(connection: sa.Connection, run_id: int, as_of: date, made_on: date) -> None:
    allow_nested_loops(connection, False)
    where = {"run_id": run_id, "as_of": as_of, "made_on": made_on}
    execute(connection, "scorecard_keep_list", **where, actions=ON_BUY_LIST)
    allow_nested_loops(connection, True)


def read_stock(connection: sa.Connection) -> pl.DataFrame:
    return read_frame(connection, "scorecard_stock")


def read_advice(connection: sa.Connection) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The buy lists that are kept, their lines, and the orders placed since the first."""
    lists = read_frame(connection, "scorecard_lists")

    def read(name: str, day: str) -> pl.DataFrame:
        kinds = {"item_id": Ints, day: Days, "quantity": Floats}
        columns = read_columns(connection, name, kinds, since=lists["made_on"].min())
        return pl.DataFrame(columns).cast({day: pl.Date})

    return lists, read("scorecard_lines", "as_of"), read("scorecard_orders", "order_date")


def last_order_date(connection: sa.Connection) -> date | None:
    lines = lead_time_receipts.c
    latest = sa.select(sa.func.max(lines.order_date)).where(lines.from_location_id.is_(None))
    day: date | None = connection.scalar(latest)
    return day


def store_sums(connection: sa.Connection, sums: pl.DataFrame, final: Sequence[date]) -> None:
    """Replace the months that were open, and drop what was kept for those that are now final."""
    connection.execute(scorecard_months.delete().where(~scorecard_months.c.is_final))
    copy_in(connection, scorecard_months, sums)
    for first in final:
        for day in (scorecard_items.c.month, scorecard_stock.c.as_of, scorecard_lists.c.as_of):
            connection.execute(day.table.delete().where(day.between(first, end_of_month(first))))
