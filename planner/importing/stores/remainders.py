"""Which of an order's sales a file of customer orders has allowed for, so that none counts twice.

A file may give what was ordered, from which every sale comes off, or only what is left to ship.
"""

import polars as pl

from planner.importing.stores.load import Load
from planner.importing.stores.promises import FROM_ORDERS_FILE, ORDER, with_sold

SOLD, TOLD, OPEN, WAS_OPEN = map(pl.col, ("sold", "told", "open", "was_open"))
WAS_SHIPPED, WAS_STATED = pl.col("was_shipped"), pl.col("was_stated")


def with_allowances(
    load: Load, lines: pl.DataFrame, rows: pl.DataFrame, stored: pl.DataFrame
) -> pl.DataFrame:
    """The open `lines` that a file's `rows` leave, with `shipped_before` and `stated_on`."""
    orders = with_sold(load, _orders(lines, rows, stored))
    last_due = lines.select(pl.max("due_date")).item()
    # A file in which all is overdue may be an old one, from before the sales that follow it.
    is_current = last_due is None or last_due >= load.today
    is_same = OPEN == WAS_OPEN
    says_open, fall = pl.col("says_open"), (WAS_OPEN - OPEN - pl.col("cancelled")).round(6)
    was_from_sales = pl.col("was_from_sales")
    kept = _allowance(pl.max_horizontal(TOLD, WAS_SHIPPED), WAS_STATED)
    as_of_today = _allowance(pl.max_horizontal(TOLD, SOLD), pl.lit(load.today))

    if is_current:
        remainder = fallen = as_of_today
    else:
        until_due = _allowance(SOLD, pl.when(SOLD == 0).then(pl.lit(last_due)))
        remainder = pl.when("says_shipped").then(_allowance(TOLD)).otherwise(until_due)
        fallen = _allowance(pl.min_horizontal(SOLD, WAS_SHIPPED + fall), WAS_STATED)
    allowance = (
        pl.when(is_same & (~says_open | pl.col("had_allowance")))
        .then(kept)
        .when(says_open)
        .then(remainder)
        .when((fall > 0) & (TOLD > 0))  # rows that have shipped, with or without the earlier ones
        .then(_allowance(pl.max_horizontal(TOLD, WAS_SHIPPED + fall), WAS_STATED))
        .when(fall > 0)  # the same order with less on it is the rest of it
        .then(fallen)
        .when(was_from_sales)
        .then(_allowance(TOLD))
        .otherwise(kept)
    )
    return lines.join(orders.select(*ORDER, allowance.struct.unnest()), ORDER)


def _allowance(shipped_before: pl.Expr, stated_on: pl.Expr | None = None) -> pl.Expr:
    day = pl.lit(None) if stated_on is None else stated_on
    return pl.struct(shipped_before=shipped_before, stated_on=day.cast(pl.Date))


def _orders(lines: pl.DataFrame, rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """One row for each order and item: what is open, what the file says, and what was stored."""
    has_parts = pl.any_horizontal(pl.col("open_quantity", "shipped_quantity").is_not_null())
    said = rows.group_by(ORDER).agg(
        told=pl.sum("shipped"),
        says_open=has_parts.any(),
        says_shipped=pl.col("shipped").is_not_null().all(),
        cancelled=pl.col("quantity").filter(pl.col("status").is_in(["cancelled", "draft"])).sum(),
    )
    before = stored.remove("is_a_sale").group_by(ORDER)
    was = before.agg(
        was_open=pl.sum("quantity").round(6),
        was_shipped=pl.max("shipped_before"),
        was_stated=pl.max("stated_on"),
        was_from_sales=(pl.col("source") != FROM_ORDERS_FILE).any(),
    ).with_columns(had_allowance=(WAS_SHIPPED > 0) | WAS_STATED.is_not_null())
    orders = lines.group_by(ORDER).agg(open=pl.sum("quantity").round(6))
    return orders.join(said, ORDER).join(was, ORDER, "left")
