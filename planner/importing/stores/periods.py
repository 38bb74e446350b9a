"""Whether demand is by day, week or month. Totals taken for days would plan for giant orders."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

import polars as pl

from planner.db.copying import bulk
from planner.db.statements import execute
from planner.errors import Refusal
from planner.importing.stores.load import Load

FEWEST_TELLING_DATES = 4


def period_of(load: Load, dates: pl.Series) -> str:
    name, given = load.file_name, load.options.period
    if export := load.reading.layout.export:
        if given not in (None, "day"):
            raise Refusal(f"{name} is {export.title}, which is by day.\nLeave out --period.")
        return "day"
    if not given and (apart := _spacing(dates.unique().sort().to_list())):
        raise Refusal(
            f"{name}: the dates are all whole {apart}s apart, so the rows may be totals. "
            "Nothing was imported.\n"
            f"Pass --period {apart} if they are, or --period day if each row is one day's."
        )
    return given or "day"


def first_day(day: pl.Expr, period: str) -> pl.Expr:
    return day.dt.month_start() if period == "month" else day


def last_day(first: pl.Expr, period: str) -> pl.Expr:
    length = {"day": "1d", "week": "1w", "month": "1mo"}[period]
    return first.dt.offset_by(length).dt.offset_by("-1d")


def assign(
    load: Load, days: pl.DataFrame, period: str, source: str, cleared: tuple[date, date] | None
) -> None:
    """Record the period of each item, unless that would mix it with another."""
    named = days.lazy().select("item_id")
    if period == "week":
        named = days.lazy().select("item_id", weekday=pl.col("day").dt.weekday())
    items = named.unique().collect(engine="streaming").sort("item_id")
    if period != "week":
        items = items.with_columns(weekday=pl.lit(None, pl.Int32))
    bulk.stage(load.connection, "periods", items)
    first, last = cleared or (None, None)
    clash = execute(
        load.connection,
        "import_period_clash",
        period=period,
        source=source,
        first_cleared=first,
        last_cleared=last,
    ).first()
    if clash:
        item = f"{load.file_name}: {clash.sku} at {clash.location}"
        raise Refusal(f"{item} {_explain(clash.stored_period, clash.stored_day, period)}")
    execute(load.connection, "import_set_period", period=period)


def _explain(stored_period: str | None, stored_day: date | None, period: str) -> str:
    replace = "or pass --replace with a file that covers all of the item's stored dates."
    if stored_day is None:
        return (
            "has weeks that start on different weekdays. Nothing was imported.\n"
            "Date each week by its first day, or leave out --period if the rows are days."
        )
    if stored_period == period:
        return (
            f"has stored weeks that start on a {stored_day:%A}, and these do not. "
            f"Nothing was imported.\nStart the weeks on that day, {replace}"
        )
    return (
        f"has demand by {stored_period}, and one item cannot mix that with demand by {period}. "
        f"Nothing was imported.\nPass --period {stored_period} if these rows are the same, "
        f"{replace}"
    )


def _spacing(dates: Sequence[date]) -> str | None:
    """The period by which sorted dates are all apart, if any. Some periods may be missing."""
    if len(dates) < FEWEST_TELLING_DATES:
        return None
    gaps = {(later - earlier).days for earlier, later in pairwise(dates)}
    if all(gap % 7 == 0 for gap in gaps):
        return "week"
    same_day = len({day.day for day in dates}) == 1
    month_ends = all((day + timedelta(1)).day == 1 for day in dates)
    return "month" if same_day or month_ends or gaps <= {28, 29, 30, 31} else None
