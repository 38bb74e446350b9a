"""What inactive SKUs still have in stock or on order. They are not planned, so none is needed."""

import numpy as np
import polars as pl

from planner.planning.actions.excess import beyond
from planner.planning.arrays import NEVER, Floats, ratio, tidy
from planner.planning.item_figures import ItemFigures
from planner.planning.network import joining


def inactive_stock(figures: ItemFigures, needed: Floats) -> pl.DataFrame:
    """Rows of the table of that name. A replaced SKU's excess shows on its successor.

    `needed` is the demand for a kit from the active kits that hold it.
    """
    every = figures.items
    rows = ~every.active & (every.planned_as == every.item_id)
    figures, needed = figures[rows], (needed * (every.role == "kit"))[rows]
    items, stock, daily = figures.items, figures.stock, figures.demand.avg_daily_demand
    on_hand = np.nan_to_num(stock.on_hand)
    free = tidy(on_hand - np.nan_to_num(items.reserved) + stock.linked_on_hand)
    coming = tidy(stock.on_order + stock.linked_on_order)
    columns = {
        "item_id": items.item_id,
        "supplier_id": items.bought_from,
        "unit_cost": items.unit_cost,
        "counted_on": items.counted_on,
        "on_hand": stock.on_hand,
        "reserved": items.reserved,
        "on_order": stock.on_order,
        "linked_on_hand": stock.linked_on_hand,
        "avg_daily_demand": daily,
        "days_of_cover": ratio(np.maximum(stock.on_hand + stock.linked_on_hand, 0), daily, np.nan),
    } | beyond(free - np.ceil(needed), coming, items.unit_cost, judged=items.role != "replaced")
    return (
        pl.DataFrame(columns, nan_to_null=True)
        .with_columns(
            pl.col("supplier_id").replace(0, None),
            pl.col("counted_on").replace(NEVER, None).cast(pl.Date),
            role=pl.Series(items.role.tolist(), dtype=pl.String).replace("", None),
        )
        .filter((on_hand > 0) | (free > 0) | (coming > 0))
        .join(joining.describe(every), "item_id", "left", maintain_order="left")
    )
