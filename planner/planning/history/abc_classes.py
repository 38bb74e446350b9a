"""What each item sold in the global history, and the ABC classes that follow from it."""

import numpy as np
import polars as pl

from planner.planning.arrays import Days, Floats, Texts, ratio
from planner.planning.history.credits import net_of_credits
from planner.planning.inputs import Inputs, RunParameters

SHARES = (0.80, 0.95)

Rank = tuple[float, str]
"""An item's place in the ranking: minus its value sold, and its codes."""


def value_sold(inputs: Inputs, end: Days, parameters: RunParameters) -> Floats:
    demand = inputs.demand
    units = demand.totals_after(end - parameters.history_days, net_of_credits(demand))
    value = units * inputs.items.cost_or(parameters.typical_cost)
    return pl.Series(value).round_sig_figs(12).to_numpy()  # so that 3 x 0.1 ties with 1 x 0.3


def usual_sale(inputs: Inputs, end: Days, parameters: RunParameters) -> Floats:
    """The mean quantity of a day that has a sale."""
    demand, since = inputs.demand, end - parameters.history_days
    sold = net_of_credits(demand)
    return ratio(demand.totals_after(since, sold), demand.totals_after(since, sold > 0))


def last_of_each_class(value: Floats, key: pl.Series) -> tuple[Rank, ...]:
    """The lowest-ranking item of class A, and that of class A or B."""
    ranked = (
        pl.DataFrame({"rank": -value, "key": key}).filter(pl.col("rank") < 0).sort("rank", "key")
    )
    if ranked.is_empty():
        return ((0.0, ""),) * len(SHARES)
    so_far = np.cumsum(ranked["rank"].to_numpy())
    places = np.searchsorted(so_far / so_far[-1], np.array(SHARES) - 1e-12)
    return tuple(ranked.row(place) for place in places.tolist())


def abc_classes(value: Floats, key: Texts, last: tuple[Rank, ...]) -> Texts:
    within = [(-value < rank) | ((-value == rank) & (key <= code)) for rank, code in last]
    return np.select(within, ["A", "B"], "C")
