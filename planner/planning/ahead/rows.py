"""What is stored of each item's year ahead."""

import numpy as np
import polars as pl

from planner.planning.ahead.shelves import Projection
from planner.planning.arrays import Floats, totals
from planner.planning.situation import Today

STOCK = np.dtype("<f4")  # of each week in the column `stock`, which only charts use
FORECASTS = pl.Schema(
    {"item_id": pl.Int64(), "planner_forecast": pl.Float64(), "own_forecast": pl.Float64()}
)


def describe_projection(today: Today, projection: Projection) -> pl.DataFrame:
    """Rows of plan_projections."""
    items, lines = today.now.items, projection.lines
    is_at_a_break = (lines.unit_cost != items.unit_cost[lines.item]) & ~np.isnan(lines.unit_cost)
    cost = pl.col("unit_costs")
    lists = (
        pl.DataFrame(
            {
                "item": pl.Series(lines.item).set_sorted(),
                "order_days": lines.order_day,
                "due_days": lines.due_day,
                "quantities": lines.quantity,
                "unit_costs": lines.unit_cost,
                "at_a_break": is_at_a_break,
            }
        )
        .group_by("item", maintain_order=True)
        .agg("order_days", "due_days", "quantities", cost, pl.any("at_a_break"))
        .with_columns(pl.when("at_a_break").then(cost).alias("unit_costs"))
    )
    weeks = np.ascontiguousarray(projection.weekly_stock.T, STOCK)
    by_itself, with_own = _rest_of_the_month(today, int(projection.edges[1]))
    rows = pl.DataFrame(
        {
            "item": np.arange(len(items)),
            "item_id": items.item_id,
            "stock": pl.Series(weeks.view(np.uint8)).arr.to_list().cast(pl.Binary),
            "planner_forecast": by_itself.round(4),
            "own_forecast": with_own.round(4),
        },
        nan_to_null=True,
    ).with_columns(pl.when(pl.Series(~np.isnan(weeks[:, 0]))).then("stock"))
    rows = rows.filter(items.planned | (today.now.sent.own_code > 0))
    return rows.join(lists, "item", "left", maintain_order="left").drop("item", "at_a_break")


def weekly_stock(stored: bytes) -> Floats:
    """At the start of each week from the plan's date, before that day's deliveries."""
    return np.frombuffer(stored, STOCK).astype(np.float64)


def _rest_of_the_month(today: Today, days: int) -> tuple[Floats, Floats]:
    """Own sales as the planner expects them, and with the user's forecasts where there are any."""
    outlook, coming = today.chunk.outlook, today.sized.coming
    expected, told = coming.own.over(days), outlook.own
    if not len(told):
        return expected, np.full(len(expected), np.nan)
    is_told = totals(told.item, told.day < outlook.as_of + days, len(expected)) > 0
    is_told[outlook.network.successors.item[is_told[outlook.network.successors.target]]] = True
    by_itself = outlook.by_itself(coming.rates, days).sum(axis=1)
    return by_itself, np.where(is_told, expected, np.nan)
