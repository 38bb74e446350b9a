"""How much of what the buy lists advised was ordered.

An item stays on the list from run to run. That is one line of advice until it is ordered, leaves
the list, or its month ends.
"""

from dataclasses import dataclass, replace
from datetime import date

import polars as pl

DAYS_TO_ACT = 7


@dataclass(frozen=True)
class Followed:
    """The buy lists of the open months, and what came of them."""

    lists: pl.DataFrame
    lines: pl.DataFrame
    orders: pl.DataFrame  # placed since the first list
    last_order_date: date | None
    stock: pl.DataFrame  # rows of scorecard_stock

    def with_a_run(
        self, as_of: date, made_on: date, lines: pl.DataFrame, stock: pl.DataFrame
    ) -> "Followed":
        def more(kept: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
            return pl.concat([kept, new], how="diagonal_relaxed")

        return replace(
            self,
            lists=more(self.lists, pl.DataFrame({"as_of": as_of, "made_on": made_on})),
            lines=more(self.lines, lines.with_columns(as_of=as_of)),
            stock=more(self.stock, stock),
        )


def advice_taken(lists: pl.DataFrame, lines: pl.DataFrame, orders: pl.DataFrame) -> pl.DataFrame:
    """A row for each item and month that has advice which can be judged.

    `lists` has as_of and made_on for each run date, `lines` has as_of, item_id and quantity, and
    `orders` has item_id, order_date and quantity.
    """
    lists = lists.sort("as_of").with_columns(
        number=pl.int_range(pl.len()),
        month=pl.col("as_of").dt.month_start(),
        until=pl.col("as_of").shift(-1),
    )
    lines = lines.join(lists, "as_of").sort("item_id", "number")
    lines = lines.join(
        _orders_by_line(lines, orders), ["item_id", "number"], "left", maintain_order="left"
    )
    item, number, month, ordered = map(pl.col, ("item_id", "number", "month", "ordered"))
    stays = ((item.shift(-1) == item) & (number.shift(-1) == number + 1)).fill_null(False)
    ends = ~stays | ordered.is_not_null() | (month.shift(-1) != month)
    since = pl.when(ends.shift(fill_value=True)).then("as_of").forward_fill()
    waited = (pl.coalesce("until", "as_of") - since).dt.total_days()
    has_left = ~stays & pl.col("until").is_not_null()
    judged = lines.filter(ends & (ordered.is_not_null() | has_left | (waited >= DAYS_TO_ACT)))
    return judged.group_by("month", "item_id").agg(
        advised_lines=pl.len(),
        ordered_lines=ordered.count(),
        advised_units=pl.col("quantity").sum(),
        ordered_units=pl.min_horizontal(ordered.fill_null(0), "quantity").sum(),
    )


def _orders_by_line(lines: pl.DataFrame, orders: pl.DataFrame) -> pl.DataFrame:
    """An order answers the item's latest line, up to the day of the run that came after that."""
    latest = lines.join(orders, "item_id", "semi").sort("made_on", "number")
    answers = orders.sort("order_date").join_asof(
        latest.select("item_id", "made_on", "number", "until"),
        left_on="order_date",
        right_on="made_on",
        by="item_id",
        check_sortedness=False,
    )
    in_time = (pl.col("order_date") <= pl.col("until")).fill_null(True)
    answers = answers.filter(pl.col("number").is_not_null(), in_time)
    return answers.group_by("item_id", "number").agg(ordered=pl.col("quantity").sum())
