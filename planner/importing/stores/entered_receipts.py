"""Receipts that a buyer has entered, when a file then names their line.

The file may have them by now, or it may be older than they are. Either way they count once. Each
frame here has a row for each line, unless it says otherwise.
"""

import polars as pl

from planner.importing.stores.order_lines import DATE, ORDER, QUANTITY, RECEIVED, STATES_RECEIVED

STATE = pl.col("state")
IS_ENTERED = pl.col("changed_here") & DATE.is_not_null()


def entered_receipts(rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """A row for each: what of it is `in_the_file`, and the `quantity` that is not.

    A file has as much of them as its total of receipts has risen, the oldest first.
    """
    filed = stored.filter(STATE == "received", ~IS_ENTERED)
    totals = rows.group_by(ORDER).agg(total=_total_received())
    totals = totals.join(filed.group_by(ORDER).agg(before=QUANTITY.sum()), ORDER, "left")
    entered = stored.filter(IS_ENTERED).join(totals, ORDER).sort("receipt_date", "id")
    rise = pl.col("total") - pl.col("before").fill_null(0)
    in_the_file = (rise - _earlier(QUANTITY)).clip(0, QUANTITY).round(9)
    return entered.select(
        *ORDER, "id", DATE, in_the_file=in_the_file, quantity=(QUANTITY - in_the_file).round(9)
    )


def filed_receipts(stored: pl.DataFrame, entered: pl.DataFrame) -> pl.DataFrame:
    """A row for each stored receipt with a date that the file's total includes."""
    earlier = stored.filter(DATE.is_not_null(), ~IS_ENTERED).select(*ORDER, DATE, QUANTITY)
    since = entered.select(*ORDER, DATE, quantity="in_the_file").filter(QUANTITY > 0)
    return pl.concat([earlier, since])


def ahead_of_the_file(
    rows: pl.DataFrame, stored: pl.DataFrame, entered: pl.DataFrame
) -> pl.DataFrame:
    """What was `entered` and is not in the file, and what of that the file has `still_open`.

    A report of open lines shows no receipts: its quantities just fall. So of a file that tells of
    none, only what it has open beyond the stored line can be those units.
    """
    ahead = entered.group_by(ORDER).agg(entered=QUANTITY.sum())
    named = rows.join(ahead, ORDER, "semi").group_by(ORDER)
    given = named.agg(pl.sum("open"), tells=(STATES_RECEIVED | (RECEIVED > 0)).any())
    before = stored.filter(STATE == "open").group_by(ORDER).agg(before=QUANTITY.sum())
    lines = ahead.join(given, ORDER).join(before, ORDER, "left")
    could_be = pl.col("open") - pl.when(~pl.col("tells")).then("before").fill_null(0)
    return lines.select(*ORDER, "entered", still_open=could_be.clip(0, pl.col("entered")))


def less_what_came(parts: pl.DataFrame, ahead: pl.DataFrame) -> pl.DataFrame:
    """The file's parts, with those units taken off the open ones that are due first."""
    if ahead.is_empty():
        return parts
    parts = parts.with_row_index().join(ahead, ORDER, "left")
    parts = parts.sort(~pl.col("shipped"), "due_date", "index")
    is_open = DATE.is_null() & ~pl.col("is_return")
    open_units = pl.when(is_open).then(QUANTITY).otherwise(0)
    came = (pl.col("still_open").fill_null(0) - _earlier(open_units)).clip(0, open_units)
    parts = parts.with_columns((QUANTITY - came).round(9)).sort("index")
    return parts.drop("index", "entered", "still_open")


def _total_received() -> pl.Expr:
    """A line that has ended without saying how much came is taken to know of all that did."""
    return pl.when(RECEIVED.is_not_null().all()).then(RECEIVED.sum()).otherwise(float("inf"))


def _earlier(units: pl.Expr) -> pl.Expr:
    return units.cum_sum().over(ORDER) - units
