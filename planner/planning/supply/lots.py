"""Stock with an expiry date. The earliest sells first, through its last day."""

from dataclasses import replace

import numpy as np
import polars as pl

from planner.planning.arrays import Floats, Ints, ratio
from planner.planning.inputs import Inputs, Lots
from planner.planning.supply.stock import Stock, gone_since_the_count


def lots_today(inputs: Inputs, stock: Stock, as_of: int) -> Lots:
    """What is left of the lots that were counted, in order of item and expiry."""
    lots, items = inputs.own.lots, inputs.own.items
    if not len(lots):
        return lots
    lots = lots[np.lexsort((lots.expiry_date, lots.item))]
    counted_on, gone = items.counted_on[lots.item], gone_since_the_count(inputs, stock, as_of)
    # A lot that has expired since then had only its share of the days.
    days_on_sale = lots.expiry_date - counted_on
    share = ratio(days_on_sale, as_of - 1 - counted_on, 1).clip(0, 1) * (days_on_sale > 0)
    left = unsold(lots.item, lots.quantity, gone[lots.item] * share, stock.on_hand[lots.item])
    return replace(lots, quantity=left)[left > 0]


def unsold(item: Ints, quantity: Floats, sold_by_its_end: Floats, on_hand: Floats) -> Floats:
    """What remains of each lot, given all that its item sells until that lot's last day.

    Lots are in order of item and expiry. Here 50 of the first sell, and then 30 of the second.

    >>> unsold(np.array([0, 0]), np.array([400.0, 60]), np.array([50.0, 80]), np.full(2, 460.0))
    array([350.,  30.])
    """
    lots = pl.DataFrame({"item": item, "units": quantity, "sold": sold_by_its_end, "all": on_hand})
    so_far = (pl.col("units").cum_sum() - pl.col("sold")).cum_max()
    so_far = pl.min_horizontal(so_far, pl.col("all").fill_nan(0)).clip(0)
    each = (so_far - so_far.shift(fill_value=0)).over("item")
    return lots.select(each.round(6)).to_series().to_numpy()
