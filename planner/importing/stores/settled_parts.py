"""What became of the units of a line that a file has neither open nor received on a known day."""

import polars as pl

from planner.importing.kinds import SMALLEST
from planner.importing.stores.order_lines import (
    COLUMNS,
    DATE,
    ORDER,
    QUANTITY,
    RECEIVED,
    STATUS,
)

ORDERED, ENTERED = pl.col("ordered"), pl.col("entered")


def settled_parts(
    rows: pl.DataFrame, moving: pl.DataFrame, stored: pl.DataFrame, ahead: pl.DataFrame
) -> pl.DataFrame:
    """Parts like the `moving` ones, each with the state that it is `settled_as`."""
    lines = _lines(rows).join(ahead, ORDER, "left")
    moved = (
        moving.remove("is_return")
        .group_by(ORDER)
        .agg(
            dated=QUANTITY.filter(DATE.is_not_null()).sum(),
            open=QUANTITY.filter(DATE.is_null()).sum(),
        )
    )
    before = stored.filter(pl.col("state").is_in(["open", "closed", "cancelled"]))
    before = before.group_by(ORDER).agg(never_came=QUANTITY.sum())
    lines = lines.join(moved, ORDER, "left").join(before, ORDER, "left")
    lines = lines.with_columns(pl.col("entered", "still_open", "never_came").fill_null(0))

    undated = (pl.col("received") - pl.col("dated")).clip(0)
    # A report of open lines has already taken the entered receipts off its quantity.
    left_out = pl.when(pl.col("open") > 0).then(ENTERED - pl.col("still_open")).otherwise(0)
    rest = ORDERED + left_out - undated - pl.col("dated") - pl.col("open") - ENTERED
    rest = pl.when(ORDERED > 0).then(rest).otherwise("never_came")
    is_cancelled = (ORDERED == 0) | pl.col("rest_is_cancelled")
    cancelled = pl.when(is_cancelled).then(rest).otherwise(pl.min_horizontal(rest, "cancelled"))
    quantities = {
        "received": undated,
        "cancelled": cancelled,
        "closed": rest - cancelled,
        "surplus": -rest,
    }
    parts = pl.concat(
        lines.select(*COLUMNS, quantity=quantity.round(9), settled_as=pl.lit(state))
        for state, quantity in quantities.items()
    )
    return parts.filter(QUANTITY >= SMALLEST)


def _lines(rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each line. A draft was never ordered."""
    counts = ~pl.col("repeats") & STATUS.ne_missing("draft")
    cancelled = pl.col("cancelled_quantity").fill_null(0)
    all_came = pl.when(STATUS == "received").then(QUANTITY - cancelled)
    return rows.group_by(ORDER).agg(
        pl.col(COLUMNS).exclude(ORDER).first(),
        ordered=QUANTITY.filter(counts).sum(),
        cancelled=cancelled.filter(counts).sum(),
        received=pl.coalesce(RECEIVED, all_came).sum(),
        rest_is_cancelled=(RECEIVED.is_not_null() | STATUS.eq_missing("cancelled")).all(),
    )
