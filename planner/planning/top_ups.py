"""Fill each supplier's order up to its minimum value, with the items that are soonest due.

A supplier's items lie in many chunks. Each chunk lists those that must or could be bought, the
choice is made among them all, and each chunk is then planned with it.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from planner.planning.actions.action import Situation
from planner.planning.actions.decide import Decisions, decide
from planner.planning.arrays import Flags, Ints


@dataclass(frozen=True)
class TopUps:
    item_ids: Ints
    problems: pl.DataFrame  # item_id, problem, detail: on a supplier's most urgent line


NO_TOP_UPS = TopUps(np.zeros(0, np.int64), pl.DataFrame(schema={"item_id": pl.Int64}))


def candidates(now: Situation) -> pl.DataFrame:
    items, purchase, buying = now.items, now.purchase, decide(now).action == "buy"
    minimum = now.suppliers.min_order_value(items.bought_from)
    could = (now.position < now.levels.order_up_to) & (purchase.cost > 0)
    could &= ~purchase.is_cut_short & ~(purchase.quantity > now.most_that_sells)
    rows = np.flatnonzero(items.planned & (minimum > 0) & (buying | could))
    above = (now.position - now.levels.reorder_point)[rows]
    columns = {
        "item_id": items.item_id,
        "supplier_id": items.supplier_id,
        "minimum": minimum,
        "must": buying,
        "value": purchase.cost.round(2),
    }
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
    return TopUps(taken.filter(~must)["item_id"].to_numpy(), problems)


def topped_up(now: Situation, decisions: Decisions, is_top_up: Flags) -> Decisions:
    return replace(
        decisions,
        action=np.where(is_top_up, "top_up", decisions.action),
        order_quantity=np.where(is_top_up, now.purchase.quantity, decisions.order_quantity),
    )
