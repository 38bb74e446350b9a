"""What a run reads and writes for the scorecard."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
import polars as pl
import sqlalchemy as sa

from planner.db.copying.binary_copy import copy_in_binary
from planner.db.copying.bulk import copy_in, read_frame
from planner.db.copying.packed import integer_array, read_columns
from planner.db.statements import execute
from planner.db.tables import lead_time_receipts
from planner.db.tables.scorecard import (
    scorecard_items,
    scorecard_lists,
    scorecard_months,
    scorecard_stock,
)
from planner.planning.arrays import Days, Flags, Floats, Ints, Texts, as_frame, day_number
from planner.planning.periods import end_of_month
from planner.planning.supply.stock import STALE_DAYS
from planner.scoring.advice import Followed
from planner.scoring.kept import EarlierList
from planner.scoring.outcomes import LONGEST_CYCLE, CatalogueDays, Month

DATED = {"item_id": Ints, "day": Days}
LINES = {"item_id": Ints, "quantity": Floats}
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


def read_months(
    connection: sa.Connection, items: pl.DataFrame, as_of: date
) -> tuple[list[Month], CatalogueDays]:
    """Those that had a run and are not final, and that of this run. Also their stockouts.

    `items` are from `read_items`.
    """
    days = [as_of, *connection.scalars(sa.select(scorecard_lists.c.as_of))]
    firsts = sorted({day.replace(day=1) for day in days})
    since, kinds = firsts[0] - timedelta(LONGEST_CYCLE), DATED | {"location_id": Ints}
    out = read_columns(connection, "scorecard_stockouts", kinds, since=since, as_of=as_of)
    months = []
    for first in firsts:
        own = items.filter(month=first).select("item_id", pl.col("forecast_on").cast(pl.Int64))
        forecast_on = CatalogueDays(*(column.to_numpy() for column in own))
        where = {"first": first, "last": end_of_month(first), "stale_days": STALE_DAYS}
        figures = read_columns(connection, "scorecard_first_figures", DATED, **where)
        start, end = day_number(first), day_number(end_of_month(first))
        reporting = np.unique(out["location_id"][(out["day"] >= start) & (out["day"] <= end)])
        months.append(Month(start, end, forecast_on, CatalogueDays(**figures), reporting))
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


def store_items(
    connection: sa.Connection, month: date, gone: pl.Series, added: pl.DataFrame
) -> None:
    """Drop that month's rows of some items, and add others."""
    if len(gone):
        ids = integer_array(gone.to_numpy())
        execute(connection, "scorecard_drop_items", month=month, item_ids=ids)
    copy_in_binary(connection, scorecard_items, added)


def store_stock(connection: sa.Connection, as_of: date, sums: pl.DataFrame) -> None:
    connection.execute(scorecard_stock.delete().where(scorecard_stock.c.as_of == as_of))
    copy_in(connection, scorecard_stock, sums)


def read_earlier_list(connection: sa.Connection, as_of: date) -> EarlierList | None:
    """That of another run for the same date."""
    made_on = connection.scalar(sa.select(scorecard_lists.c.made_on).filter_by(as_of=as_of))
    if made_on is None:
        return None
    lines = read_columns(connection, "scorecard_lines", LINES, as_of=as_of)
    ordered = read_columns(connection, "scorecard_ordered", {"item_id": Ints}, since=made_on)
    return EarlierList(made_on, pl.DataFrame(lines), pl.DataFrame(ordered))


def store_list(connection: sa.Connection, as_of: date, made_on: date, lines: pl.DataFrame) -> None:
    connection.execute(scorecard_lists.delete().filter_by(as_of=as_of))
    row = lines.select(
        as_of=as_of,
        made_on=made_on,
        item_ids=pl.col("item_id").implode(),
        quantities=pl.col("quantity").implode(),
    )
    copy_in_binary(connection, scorecard_lists, row)


def read_followed(connection: sa.Connection, as_of: date, made_on: date) -> Followed:
    """Without what is kept for that date, since its run takes the place of that."""
    lists = read_frame(connection, "scorecard_lists")
    since = min([made_on, *lists["made_on"]])

    def read(name: str, day: str) -> pl.DataFrame:
        columns = read_columns(connection, name, LINES | {day: Days}, since=since, as_of=None)
        return pl.DataFrame(columns).cast({day: pl.Date})

    of_other_dates = pl.col("as_of") != as_of
    lines = lead_time_receipts.c
    latest = sa.select(sa.func.max(lines.order_date)).where(lines.from_location_id.is_(None))
    return Followed(
        lists=lists.filter(of_other_dates),
        lines=read("scorecard_lines", "as_of").filter(of_other_dates),
        orders=read("scorecard_orders", "order_date"),
        last_order_date=connection.scalar(latest),
        stock=read_frame(connection, "scorecard_stock").filter(of_other_dates),
    )


def store_sums(connection: sa.Connection, sums: pl.DataFrame, final: Sequence[date]) -> None:
    """Replace the months that were open, and drop what was kept for those that are now final."""
    connection.execute(scorecard_months.delete().where(~scorecard_months.c.is_final))
    copy_in(connection, scorecard_months, sums)
    for first in final:
        for day in (scorecard_items.c.month, scorecard_stock.c.as_of, scorecard_lists.c.as_of):
            connection.execute(day.table.delete().where(day.between(first, end_of_month(first))))
