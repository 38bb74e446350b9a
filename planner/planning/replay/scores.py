"""Score each way to plan by what following it would have done."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.planning.arrays import TOLERANCE, Flags, Floats, Ints, tidy
from planner.planning.formulas import DAYS_IN_A_YEAR, carrying_cost
from planner.planning.history.daily import History
from planner.planning.history.feeds import Feeds
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.replay.past_plans import PastPlan, Stretch, stretches
from planner.planning.replay.sales import Sales
from planner.planning.replay.shelves import Ledger, follow
from planner.tally import Tally

WARM_UP_DAYS = 28  # at the least, while the stock that the replay starts with wears off
DAYS_TO_SELL = 90  # after it arrives, before a purchase counts as unsold


@dataclass(frozen=True)
class Score(Tally):
    """Money is at cost."""

    waits: float = 0  # for an order: one for each item and plan
    waits_covered: float = 0
    service_asked: float = 0
    # Over the days to cover, or over one period if that is longer.
    forecast_for: float = 0  # units that were sold
    forecast_above: float = 0  # negative if it was below them
    forecast_off: float = 0  # either way

    units_asked: float = 0
    units_served: float = 0
    value_asked: float = 0
    value_served: float = 0
    value_left_out: float = 0  # asked of items that were not judged, or still warming up
    stock_value: float = 0  # on an average day
    yearly_value_served: float = 0
    yearly_carrying_cost: float = 0
    items: float = 0  # that were scored
    items_without_cost: float = 0
    # Of the items that have a margin and a cost.
    costed_days: float = 0
    costed_value_asked: float = 0
    yearly_cost: float = 0  # of lost sales and of carrying stock

    deliveries: float = 0
    deliveries_in_time: float = 0  # no sale was lost while they were awaited
    bought: float = 0
    bought_long_ago: float = 0  # so that it had all its days to sell
    unsold: float = 0  # of that

    @property
    def served(self) -> float:
        """The share of demand, by its value."""
        return self.value_served / self.value_asked if self.value_asked else math.nan

    @property
    def in_time(self) -> float:
        return self.deliveries_in_time / self.deliveries if self.deliveries else math.nan

    @property
    def value_after_warm_up(self) -> float:
        return self.value_asked + self.value_left_out


def share(part: float, whole: float) -> float | None:
    return round(float(part / whole), 4) if whole else None


def score_plans(
    unlinked: Inputs, plans: Mapping[int, PastPlan], feeds: Feeds, parameters: RunParameters
) -> dict[str, Score]:
    """The inputs are those of the day after the replay, which starts with the first plan."""
    sales = Sales.of(unlinked, feeds, np.arange(min(plans), parameters.as_of))
    parts = list(stretches(sales, plans))
    cost = sales.inputs.items.cost_or(parameters.typical_cost)
    judged = np.logical_or.accumulate(_by_day(parts, "is_judged"), axis=1)
    warm_up = _warm_up_days(parts)
    warm = judged.cumsum(axis=1) > warm_up[:, None]
    # What one scored day adds to an item's average day.
    weight = warm / np.maximum(sales.days - warm_up, 1)[:, None]
    extent = _extent(sales, parts, warm_up, warm, cost)
    waits = [_demand_over(sales.history, part.days.start, part.days_to_cover) for part in parts]

    scores = {}
    for way in parts[0].levels:
        ledger = follow(sales, parts, way)
        score = extent + _service(sales, ledger, warm, cost) + _deliveries(sales, ledger, warm)
        score += _money(sales, parts, ledger, weight, cost)
        score += _purchases(sales, ledger, judged, cost)
        for part, demand in zip(parts, waits, strict=True):
            score += _levels(sales, part, way, demand)
        scores[way] = score
    return scores


def _warm_up_days(parts: Sequence[Stretch]) -> Ints:
    """An item starts with all its stock on the shelf, part of which would really be on its way."""
    usual_wait = np.median([part.lead_days + part.review_days for part in parts], axis=0)
    days: Ints = np.maximum(usual_wait.astype(np.int64), WARM_UP_DAYS)
    return days


def _extent(
    sales: Sales, parts: Sequence[Stretch], warm_up: Ints, counts: Flags, cost: Floats
) -> Score:
    """How much of the catalogue the figures speak for. `counts` marks the cells that are scored."""
    scored = counts.any(axis=1)
    since = np.where(scored, warm_up, WARM_UP_DAYS)
    left_out = _by_day(parts, "keeps_stock") & ~counts & (np.arange(sales.days) >= since[:, None])
    return Score(
        value_left_out=(sales.asked * cost[:, None])[left_out].sum(),
        items=scored.sum(),
        items_without_cost=np.isnan(sales.inputs.items.unit_cost[scored]).sum(),
    )


def _levels(sales: Sales, part: Stretch, way: str, demand: Floats) -> Score:
    """A hub's demand is its shops', and is scored there."""
    levels, counts = part.levels[way], ~np.isnan(demand) & ~sales.inputs.items.is_source
    waited, foreseen = counts & part.is_judged, counts & part.is_old_enough
    above = (levels.expected_daily_demand * part.days_to_cover - demand)[foreseen]
    return Score(
        waits=waited.sum(),
        waits_covered=(demand <= levels.reorder_point + TOLERANCE)[waited].sum(),
        service_asked=levels.service_level[waited].sum(),
        forecast_for=demand[foreseen].sum(),
        forecast_above=above.sum(),
        forecast_off=np.abs(above).sum(),
    )


def _service(sales: Sales, ledger: Ledger, counts: Flags, cost: Floats) -> Score:
    asked, served = (sales.asked * counts).sum(axis=1), (ledger.served * counts).sum(axis=1)
    return Score(
        units_asked=asked.sum(),
        units_served=served.sum(),
        value_asked=(asked * cost).sum(),
        value_served=(served * cost).sum(),
    )


def _money(
    sales: Sales, parts: Sequence[Stretch], ledger: Ledger, weight: Floats, cost: Floats
) -> Score:
    """The total cost is only of items that have a cost of their own."""
    cost, lost_sale_cost = cost[:, None], _by_day(parts, "lost_sale_cost")
    has_cost = ~np.isnan(sales.inputs.items.unit_cost)[:, None]
    costed = (weight > 0) & has_cost & ~np.isnan(lost_sale_cost)
    held = ledger.held * cost * weight
    carrying = carrying_cost(held, _by_day(parts, "holding_rate"))
    lost_margin = (sales.asked - ledger.served) * lost_sale_cost * weight * DAYS_IN_A_YEAR
    return Score(
        stock_value=held.sum(),
        yearly_value_served=(ledger.served * cost * weight).sum() * DAYS_IN_A_YEAR,
        yearly_carrying_cost=carrying.sum(),
        costed_days=costed.sum(),
        costed_value_asked=(sales.asked * cost)[costed & (lost_sale_cost > 0)].sum(),
        yearly_cost=(carrying + lost_margin)[costed].sum(),
    )


def _deliveries(sales: Sales, ledger: Ledger, counts: Flags) -> Score:
    """Those to the shelves that customers buy from, which arrive on a day that is scored."""
    arrives = (ledger.ordered > 0) & (ledger.arrives_on < sales.days)
    item, day = np.nonzero(arrives & sales.has_customers[:, None])
    needed_on, arrives_on = ledger.needed_on[item, day], ledger.arrives_on[item, day]
    ran_out = tidy(sales.asked - ledger.served) > 0
    in_time = _between(ran_out.astype(np.float64), item, needed_on, arrives_on) == 0
    scored = counts[item, arrives_on]
    return Score(deliveries=scored.sum(), deliveries_in_time=in_time[scored].sum())


def _purchases(sales: Sales, ledger: Ledger, counts: Flags, cost: Floats) -> Score:
    """Older stock sells first. What a hub has sent is unsold until a shop sells it."""
    item, day = np.nonzero(counts & ~sales.inputs.items.is_shop[:, None] & (ledger.ordered > 0))
    quantity, deadline = ledger.ordered[item, day], ledger.arrives_on[item, day] + DAYS_TO_SELL
    long_ago = deadline <= sales.days
    sold = _between(sales.with_shops(ledger.served), item, day, np.minimum(deadline, sales.days))
    left = np.clip(tidy(sales.with_shops(ledger.position)[item, day] - sold), 0, quantity)
    return Score(
        bought=(quantity * cost[item]).sum(),
        bought_long_ago=(quantity * cost[item])[long_ago].sum(),
        unsold=(left * cost[item])[long_ago].sum(),
    )


def _by_day(parts: Sequence[Stretch], name: str) -> NDArray[Any]:
    """One of the stretches' arrays, as a grid of items by days."""
    columns = np.column_stack([getattr(part, name) for part in parts])
    return np.repeat(columns, [len(part.days) for part in parts], axis=1)


def _between(grid: Floats, item: Ints, first: Ints, stop: Ints) -> Floats:
    """The sum of each item's row from its first day up to, but without, its stop."""
    before = np.pad(grid.cumsum(axis=1), ((0, 0), (1, 0)))
    sums: Floats = before[item, stop] - before[item, first]
    return sums


def _demand_over(history: History, day: int, days: Ints) -> Floats:
    """Over the next so many usable days. NaN if the history ends before them."""
    seen = np.cumsum(history.usable[:, day:], axis=1)
    total = (history.quantity[:, day:] * (seen <= days[:, None])).sum(axis=1)
    return np.where(seen[:, -1] >= days, total, np.nan)
