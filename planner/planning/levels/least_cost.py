"""The service level at which lost sales and carrying cost together are least.

One more unit saves a lost sale if demand reaches it, and is held in vain if not. How long it is
then held decides the level.

Shapes: an array has one number for each item, unless a comment says otherwise.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl
import scipy

from planner.planning import formulas
from planner.planning.arrays import Columns, Flags, Floats, ratio
from planner.planning.forecast.path import DemandPath
from planner.planning.item_figures import ItemFigures
from planner.planning.levels.calibrated import Forecast
from planner.planning.levels.levels import batch
from planner.planning.problems import Problems
from planner.planning.settings.methods import methods_using
from planner.planning.supply.lead_times import protection_days
from planner.planning.supply.orders import OpenOrders

LOWEST_LEVEL, HIGHEST_LEVEL = 0.01, 0.999
DRAWS = 64
ARRIVALS = 2  # of an item's open orders, the last so many are followed one by one
# Evenly spread points, and the same for every item, so that each run gives the same answer.
RISKS = (np.arange(DRAWS) + 0.5) / DRAWS  # (draws,)
# Uniform, and (ARRIVALS + 1, draws): a row for each stretch of days up to a delivery.
CHANCES = (np.arange(1, DRAWS + 1) * np.sqrt([[2], [3], [5]])) % 1


@dataclass(frozen=True)
class Cheapest(Columns):
    service_level: Floats  # the one that was asked for, where none is chosen
    surplus_days: Floats  # for which a unit too many is held. NaN where no level is chosen.
    each_review: Flags  # an order is placed at every chance


@dataclass(frozen=True)
class Arrivals(Columns):
    """Both are (items, ARRIVALS), the latest last. An item with fewer has noughts first."""

    days: Floats  # from today
    quantity: Floats


def lost_sale_cost(figures: ItemFigures) -> Floats:
    margin = np.maximum(figures.items.unit_price - figures.items.unit_cost, 0)
    given = figures.settings.stockout_cost
    return np.where(np.isnan(given), margin.round(9), given)


def cheapest_levels(
    figures: ItemFigures, path: DemandPath, sees_stock: Flags, problems: Problems
) -> Cheapest:
    """`sees_stock` are the items whose levels may follow today's stock."""
    settings, unit_cost = figures.settings, figures.items.unit_cost
    cost_of_losing = lost_sale_cost(figures)
    yearly_cost_of_holding = formulas.carrying_cost(unit_cost, settings.holding_rate)
    is_chosen = _asked_and_able(figures, cost_of_losing, yearly_cost_of_holding, problems)

    days_to_cover = protection_days(figures.lead, settings)
    units = batch(path, days_to_cover, unit_cost, settings)
    tops_up = (settings.review_days >= 1) & (units == 0) & np.isnan(settings.max_level)
    each_review = is_chosen & sees_stock & tops_up

    # The next order makes up for it if it can, and at worst the one after the days to cover.
    held_at_each_review = (settings.review_days + days_to_cover) / 2
    days_a_batch_lasts = ratio(units, path.mean(days_to_cover))
    held_in_batches = np.maximum(np.maximum(days_to_cover, days_a_batch_lasts), 1)
    held = np.where(each_review, held_at_each_review, held_in_batches)
    surplus_days = np.where(is_chosen, held, np.nan)

    daily_cost_of_holding = yearly_cost_of_holding / formulas.DAYS_IN_A_YEAR
    level = formulas.least_cost_level(cost_of_losing, daily_cost_of_holding, surplus_days)
    level = level.clip(LOWEST_LEVEL, HIGHEST_LEVEL).round(4)
    return Cheapest(np.where(is_chosen, level, settings.service_level), surplus_days, each_review)


def _asked_and_able(
    figures: ItemFigures, cost_of_losing: Floats, cost_of_holding: Floats, problems: Problems
) -> Flags:
    """The items that ask for least cost and have both costs. Those that lack one are warned."""
    settings = figures.settings
    has_a_level = np.isin(figures.method, methods_using("service_level"))
    is_asked = (settings.service_measure == "least_cost") & has_a_level
    knows_holding = cost_of_holding > 0
    knows_losing = (cost_of_losing > 0) | (settings.stockout_cost == 0)
    is_able = knows_holding & knows_losing

    words = "least_cost needs {}, so the measure cycle is used"
    lacking = np.where(
        knows_holding,
        "a stockout_cost, or a unit_price above the cost",
        "a unit cost and a holding rate",
    )
    problems.add("measure_ignored", is_asked & ~is_able, words, lacking)
    is_both: Flags = is_asked & is_able
    return is_both


def lost_before_arrival(
    expected: Forecast, figures: ItemFigures, path: DemandPath, coming: Arrivals
) -> Floats:
    """How much less to order, since sales that find no stock before it arrives are not owed.

    Demand over the days to cover is drawn many times. Each draw says what today's order would have
    to be if all unserved sales were owed, and what if those before its arrival are lost. The
    answer is the gap between the two at the service level.
    """
    # These are in the forecast's own units, and (items, draws) or (items, 1).
    unit = expected.unit[:, None]
    demand = _drawn_demand(expected)
    position = figures.stock.position(figures.items.reserved)[:, None] / unit
    in_units = Arrivals(coming.days, coming.quantity / unit)
    lack_if_owed = demand - position
    lack_if_lost = _lack_after_arrival(demand, position, in_units, expected, figures, path)

    if_owed = _quantile(lack_if_owed, expected.service_level)
    if_lost = _quantile(lack_if_lost, expected.service_level)
    less: Floats = np.maximum(if_owed - if_lost, 0) * expected.unit
    return less


def _drawn_demand(expected: Forecast) -> Floats:
    """Over the days to cover: (items, draws)."""
    risks = [expected.recalibration.model_risk(np.full(len(expected), risk)) for risk in RISKS]
    return expected.to_cover[:, None].near_quantile(np.column_stack(risks))


def _lack_after_arrival(
    demand: Floats,
    position: Floats,
    coming: Arrivals,
    expected: Forecast,
    figures: ItemFigures,
    path: DemandPath,
) -> Floats:
    """The demand that is left when today's order arrives, less the stock then: (items, draws).

    Each draw of demand is shared among the stretches of days between deliveries. Stock runs through
    those, and what it cannot serve is lost.
    """
    days_to_cover = protection_days(figures.lead, figures.settings)
    arrival = days_to_cover - figures.settings.review_days
    lumpiness = _lumpiness(expected, figures)[:, None]
    # Both are (stretches, items). The last stretch ends with today's order, which is not counted.
    ends = [*np.minimum(coming.days, arrival[:, None]).T, arrival]
    delivered = [*coming.quantity.T, np.zeros(len(arrival))]

    stock = position - coming.quantity.sum(axis=1, keepdims=True)
    demand_left, start = demand, np.zeros(len(arrival))
    for end, delivery, noise in zip(ends, delivered, scipy.special.ndtri(CHANCES), strict=True):
        in_the_stretch = path.over(end - start, start)
        share = ratio(in_the_stretch, path.over(days_to_cover - start, start)).clip(0, 1)
        asked = _drawn_part(demand_left, share[:, None], lumpiness, noise)
        already_owed = np.minimum(stock, 0)
        stock = np.maximum(stock - asked, already_owed) + delivery[:, None]
        demand_left, start = demand_left - asked, end
    lack: Floats = demand_left - stock
    return lack


def _lumpiness(expected: Forecast, figures: ItemFigures) -> Floats:
    """How far units sell together: 0 if each on its own, and 1 if all on one day."""
    own_phi = np.maximum(figures.features.dispersion[:, 0] - 1, 0)
    spread = 1 + np.minimum(expected.to_cover.phi, own_phi)
    return ratio(spread - 1, expected.to_cover.mean + spread - 1)


def _drawn_part(units: Floats, share: Floats, lumpiness: Floats, noise: Floats) -> Floats:
    """How many of the units fall into a stretch, by a normal with a beta-binomial's moments.

    `units` and the result are (items, draws), `noise` is (draws,), and the others are (items, 1).
    """
    variance = units * share * (1 - share) * (1 + lumpiness * np.maximum(units - 1, 0))
    part: Floats = np.rint(units * share + np.sqrt(variance) * noise).clip(0, units)
    return part


def _quantile(draws: Floats, share: Floats) -> Floats:
    """What that share of each item's draws stay within. `draws` is (items, draws)."""
    place = np.minimum(share * DRAWS, DRAWS - 1).astype(np.int64)
    return np.take_along_axis(np.sort(draws), place[:, None], axis=1)[:, 0]


def last_arrivals(orders: OpenOrders, items: int, as_of: int) -> Arrivals:
    """All that is due on one day is one delivery."""
    awaited = orders[orders.due > as_of]
    lines = pl.DataFrame({"item": awaited.item, "due": awaited.due, "quantity": awaited.quantity})
    deliveries = lines.group_by("item", "due", maintain_order=True).agg(pl.sum("quantity"))
    later_ones = pl.int_range(pl.len()).reverse().over("item")
    last = deliveries.with_columns(slot=ARRIVALS - 1 - later_ones).filter(pl.col("slot") >= 0)

    found = Arrivals(np.zeros((items, ARRIVALS)), np.zeros((items, ARRIVALS)))
    cells = last["item"].to_numpy(), last["slot"].to_numpy()
    found.days[cells] = last["due"].to_numpy() - as_of
    found.quantity[cells] = last["quantity"].to_numpy()
    return found
