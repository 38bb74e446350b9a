"""The year ahead in money: by calendar month, for each supplier, category and location."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from planner.planning.ahead.shelves import DAYS, Projection
from planner.planning.arrays import Floats, Ints, ratio, totals
from planner.planning.situation import Today
from planner.planning.supply.payments import payment_day

MONEY = ("purchases", "payments", "sales", "cost_of_sales", "stock_value")
COUNTS = ("order_lines", "lines_without_cost", "items_without_price")
GROUPS = {"supplier": "supplier_id", "category": "category", "location": "location_id"}
KEY = ("grouped_by", *GROUPS.values(), "month")
MONTHS = pl.Schema(
    zip(
        (*KEY, *MONEY, *COUNTS),
        (pl.String, pl.Int64, pl.String, pl.Int64, pl.Date, *[pl.Float64] * len(MONEY + COUNTS)),
        strict=True,
    )
)


def describe_months(today: Today, projection: Projection) -> pl.DataFrame:
    """A chunk's part of the rows of plan_months, with money in cents."""
    items, unpaid, edges = today.now.items, today.chunk.unpaid, projection.edges
    unpaid = unpaid[unpaid.day < DAYS]
    # A placed order may be with another supplier than its item's, so each has a column of its own.
    owner = np.concatenate([np.arange(len(items)), unpaid.item])
    grids = _of_orders(today, projection) | _of_stock_and_sales(today, projection)
    grids = {name: np.pad(grid, ((0, 0), (0, len(unpaid)))) for name, grid in grids.items()}
    month = np.searchsorted(edges, unpaid.day, "right") - 1
    grids["payments"][month, len(items) + np.arange(len(unpaid))] = unpaid.amount

    grids |= {name: np.rint(100 * grids[name]) for name in MONEY}

    keys = pl.DataFrame(
        {
            "supplier_id": np.concatenate([items.supplier_id, unpaid.supplier_id]),
            "category": pl.Series(items.category[owner].tolist(), dtype=pl.String),
            "location_id": items.location_id[owner],
        }
    )
    # Columns that share all their groups are added up first, so each is looked at only once.
    number = keys.select(pl.struct(pl.all()).rank("dense") - 1).to_series().to_numpy()
    _, first, alike = np.unique(number, return_index=True, return_inverse=True)
    keys, grids = keys[first], _by_group(grids, alike, len(first))
    months = (today.now.as_of + edges[:-1]).astype("M8[D]").astype("M8[M]").astype("M8[D]")
    parts = [
        _summed(keys[column], grids, months).with_columns(grouped_by=pl.lit(name))
        for name, column in GROUPS.items()
    ]
    return pl.concat(parts, how="diagonal").select(MONTHS.names())


def add_up(parts: list[pl.DataFrame]) -> pl.DataFrame:
    """The rows of plan_months, from the parts of all chunks. A group with nothing has none."""
    category = pl.col("category").replace("", None)
    one_spelling = category.min().over(category.str.to_lowercase())
    rows = pl.concat(parts).with_columns(pl.col("supplier_id").replace(0, None), one_spelling)
    whole = rows.filter(grouped_by="location").with_columns(
        grouped_by=pl.lit("all"), location_id=pl.lit(None, pl.Int64)
    )
    # Whole cents add up alike in any order.
    rows = pl.concat([whole, rows]).group_by(KEY).agg(pl.sum(*MONEY, *COUNTS))
    has_any = pl.any_horizontal(pl.col(*MONEY, *COUNTS) != 0).any().over(KEY[:-1])
    rows = rows.filter(has_any | (pl.col("grouped_by") == "all"))
    return rows.with_columns(pl.col(MONEY) / 100, pl.col(COUNTS).cast(pl.Int64)).sort(KEY)


def _summed(
    key: pl.Series, grids: dict[str, Floats], months: NDArray[np.datetime64]
) -> pl.DataFrame:
    """For each value of the key and each month."""
    groups = key.unique().sort()
    group = groups.search_sorted(key).to_numpy().astype(np.int64)
    sums = {name: grid.ravel() for name, grid in _by_group(grids, group, len(groups)).items()}
    rows = pl.DataFrame({"month": np.repeat(months, len(groups))} | sums)
    return rows.with_columns(groups.gather(np.tile(np.arange(len(groups)), len(months))))


def _by_group(grids: dict[str, Floats], group: Ints, groups: int) -> dict[str, Floats]:
    """From grids of months by columns, each in a group, to grids of months by groups."""
    months = len(grids["purchases"])
    cell = (np.arange(months)[:, None] * groups + group).ravel()
    sums = {name: totals(cell, grid.ravel(), months * groups) for name, grid in grids.items()}
    return {name: flat.reshape(months, groups) for name, flat in sums.items()}


def _of_orders(today: Today, projection: Projection) -> dict[str, Floats]:
    """Grids of months by items."""
    items, edges = today.now.items, projection.edges
    lines = projection.lines[items.is_bought[projection.lines.item]]
    cost = lines.quantity * lines.unit_cost
    supplier_id = items.supplier_id[lines.item]
    paid_on = payment_day(today.now.suppliers, supplier_id, lines.order_day, lines.due_day)
    month_of = np.searchsorted(edges, np.arange(DAYS + 1), "right") - 1

    def by_month(day: Ints, values: Floats) -> Floats:
        cell = month_of[np.minimum(day, DAYS)] * len(items) + lines.item
        return totals(cell, values, len(edges) * len(items)).reshape(len(edges), len(items))[:-1]

    return {
        "purchases": by_month(lines.order_day, np.nan_to_num(cost)),
        "payments": by_month(paid_on, np.nan_to_num(cost)),
        "order_lines": by_month(lines.order_day, np.ones(len(lines))),
        "lines_without_cost": by_month(lines.order_day, np.isnan(cost) * 1.0),
    }


def _of_stock_and_sales(today: Today, projection: Projection) -> dict[str, Floats]:
    """A sale has its price under the code that is sold, and its cost where the stock is kept."""
    items, edges, asked = today.now.items, projection.edges, projection.monthly_asked
    served = np.where(np.isnan(projection.monthly_served), asked, projection.monthly_served)
    own = today.sized.coming.own.plus(today.sized.promises.sold_on_top)
    sold = own.over(np.diff(edges)[:, None], edges[:-1, None]) * ratio(served, asked).clip(0, 1)
    sold = np.where(items.planned, sold, 0)
    keeps_stock, has_price = items.planned & ~items.passes_on, items.unit_price > 0
    return {
        "sales": sold * np.where(has_price, items.unit_price, 0),
        "cost_of_sales": np.minimum(served, asked) * np.nan_to_num(items.unit_cost) * keeps_stock,
        "stock_value": np.fmax(projection.monthly_stock, 0) * np.nan_to_num(items.unit_cost),
        "items_without_price": ((sold > 0) & ~has_price) * 1.0,
    }
