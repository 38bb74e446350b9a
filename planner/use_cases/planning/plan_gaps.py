"""How many of a plan's items lack what its sums of money need."""

from typing import NamedTuple

import polars as pl

GROUPINGS = ("supplier", "category", "location")


class Gaps(NamedTuple):
    uncounted: int = 0  # items with no stock figure
    uncosted: int = 0  # items with no unit cost
    uncosted_on_order: int = 0


def gaps_by_group(items: pl.DataFrame) -> dict[tuple[str, str | None], Gaps]:
    """From a plan's index, by grouping and name. The whole is ("all", None)."""
    uncosted = pl.col("daily_cost_of_sales").is_null()
    lacking = (
        items.filter(pl.col("role").is_null())
        .select(
            *GROUPINGS,
            all=pl.lit(None, pl.String),
            uncounted=pl.col("on_hand").is_null(),
            uncosted=uncosted,
            uncosted_on_order=uncosted & (pl.col("on_order") > 0),
        )
        .filter(pl.any_horizontal(*Gaps._fields))
    )
    return {
        (by, name): Gaps(*counts)
        for by in ("all", *GROUPINGS)
        for name, *counts in lacking.group_by(by).agg(pl.sum(*Gaps._fields)).iter_rows()
    }
