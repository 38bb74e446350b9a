"""Fill each supplier's order up to its minimum value, with the items that are soonest due.

A supplier's items lie in many chunks. Each chunk lists those that must or could be bought, the
choice is made among them all, and each chunk then changes its rows.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from planner.planning.actions.action import Situation
from planner.planning.actions.ordering import priced
from planner.planning.arrays import Flags

COLUMNS_TO_CHOOSE_BY = ("item_id", "key", "supplier_id", "minimum", "must", "due_in", "value")


@dataclass(frozen=True)
class TopUps:
    item_ids: pl.Series
    problems: pl.DataFrame  # item_id, problem, detail: on a supplier's most urgent line


def candidates(now: Situation, buying: Flags) -> pl.DataFrame:
    """With the columns that a row of the plan gets if it is topped up."""
    items, purchase = now.items, now.purchase
    minimum = now.suppliers.min_order_value(items.bought_from)
    could = (now.position < now.levels.order_up_to) & (purchase.cost > 0)
    could &= ~purchase.is_cut_short
    rows = np.flatnonzero(items.planned & (minimum > 0) & (buying | could))
    above = (now.position - now.levels.reorder_point)[rows]
    columns = {
        "item_id": items.item_id,
        "supplier_id": items.supplier_id,
        "minimum": minimum,
        "must": buying,
        "value": purchase.cost.round(2),
        "order_quantity": purchase.quantity,
    } | priced(now, could | buying)
    frame = pl.DataFrame({name: column[rows] for name, column in columns.items()})
    return frame.with_columns(
        key=pl.Series(items.key[rows].tolist(), dtype=pl.String),
        due_in=now.demand[rows].days_to_sell(above).round(6),
    ).fill_nan(None)


def choose(lines: pl.DataFrame) -> TopUps:
    """Where a line that must be bought has no cost, the order's value is not known."""
    must, value, minimum = pl.col("must"), pl.col("value"), pl.col("minimum")
    lines = lines.filter(must.any().over("supplier_id"))
    lines = lines.sort(~must, "due_in", "key", nulls_last=True).with_columns(
        before=value.fill_null(0).cum_sum().shift(fill_value=0).over("supplier_id").round(2),
        is_known=value.is_not_null().all().over("supplier_id"),
    )
    taken = lines.filter(must | (pl.col("is_known") & (pl.col("before") < minimum)))
    orders = taken.group_by("supplier_id").agg(
        pl.first("item_id", "is_known"), short=(minimum.first() - value.sum()).round(2)
    )
    short = pl.col("short").cast(pl.Decimal(38, 2))
    words = "the order stays {} short of the supplier's minimum value, with all that can be added"
    unknown = "the order may be below the supplier's minimum value: some lines have no cost"
    problems = orders.filter(pl.col("short") > 0).select(
        "item_id",
        problem=pl.lit("below_minimum_value"),
        detail=pl.when("is_known").then(pl.format(words, short)).otherwise(pl.lit(unknown)),
    )
    return TopUps(taken.filter(~must)["item_id"], problems)


def topped_up(rows: pl.DataFrame, own: pl.DataFrame, chosen: TopUps) -> pl.DataFrame:
    """A chunk's rows of the plan, given its own candidates."""
    added = own.filter(pl.col("item_id").is_in(chosen.item_ids.implode()))
    if added.is_empty():
        return rows
    changes = added.select("item_id", pl.exclude(COLUMNS_TO_CHOOSE_BY), action=pl.lit("top_up"))
    return rows.update(changes, on="item_id", include_nulls=True)
