"""Which lines to buy a person should look at before they are sent, and why."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import NEVER, Days, Flags, Texts, as_date, texts
from planner.planning.forecast.grains import least_ages
from planner.planning.item_figures import ChunkFigures, ItemFigures
from planner.planning.levels.levels import batch
from planner.planning.periods import DAY, PERIOD_NAMES
from planner.planning.supply.lead_times import protection_days
from planner.planning.supply.stock import STALE_DAYS
from planner.presenting.words import count, figure

KINDS = ("one_sale", "short_history", "stale_count", "unusual_size", "will_not_sell")
SHARE_OF_ONE_SALE = 0.9  # in all that an item has sold
TIMES_ALL_SOLD = 20  # that a line of a new item may be
TIMES_THE_DEMAND = 2.5  # that a line may bring the stock to
TIMES_THE_LARGEST_SALE = 2  # below which a line only readies a slow item for its next sale
TIMES_THE_LARGEST_ORDER = 4
FEWEST_ORDERS = 3  # that show what is usually bought


@dataclass(frozen=True)
class Doubts:
    """The plan's columns. They are blank for a sound line."""

    check_kind: Texts  # one of KINDS
    check_reason: Texts
    check_day: Days  # of the sale or the count that is in doubt


@dataclass(frozen=True)
class Doubt:
    kind: str
    applies: Flags
    reason: Callable[[int], str]  # for a row
    day: Days | None = None


def doubts(now: Situation, chunk: ChunkFigures, buying: Flags, typical_cost: float) -> Doubts:
    """The first doubt that applies to a line is its own.

    A line that costs less than the average item sells in a month is not worth a buyer's time,
    unless its count is stale or some of it will not sell.
    """
    figures, rows = chunk.figures, len(buying)
    dear = now.purchase.quantity * figures.items.cost_or(typical_cost) >= chunk.usual_month
    # The user's own figures need no second look for what the sales fail to show.
    by_sales = dear & ~np.isin(figures.method, ("fixed", "min_max"))
    by_sales &= ~(now.levels.reorder_point <= figures.settings.min_level)
    by_sales &= ~chunk.outlook.has_own_forecast()
    by_sales &= ~(now.levels.promised >= now.purchase.quantity / 2)
    found = Doubts(texts(rows, ""), texts(rows, ""), np.full(rows, NEVER))
    for doubt, among in (
        (_will_not_sell(now), buying),
        (_one_sale(figures), by_sales),
        (_short_history(now, figures), by_sales),
        (_stale_count(now), buying),
        (_beyond_orders(now, figures), dear),
        (_beyond_demand(now, figures), by_sales),
    ):
        doubtful = buying & among & doubt.applies & (found.check_kind == "")
        for row in np.flatnonzero(doubtful).tolist():
            found.check_kind[row], found.check_reason[row] = doubt.kind, doubt.reason(row)
            found.check_day[row] = NEVER if doubt.day is None else doubt.day[row]
    return found


def _will_not_sell(now: Situation) -> Doubt:
    """A minimum order or a pack forces more than the limit."""
    items, quantity, most = now.items, now.purchase.quantity, now.most_that_sells

    def reason(row: int) -> str:
        life, last_day = items.shelf_life_days[row], items.active_until[row]
        if (
            last_day <= now.as_of + now.days_to_arrive[row] + np.nan_to_num(life, nan=NEVER)
            and last_day < NEVER
        ):
            when = f"by its last day of sale, {as_date(last_day)}"
        elif np.isnan(life):
            when = "before what it is a part of ends"
        else:
            when = f"within its shelf life of {count(int(life), 'day')}"
        return (
            f"The least that can be ordered is {figure(quantity[row])}, but only about "
            f"{figure(round(most[row], 1))} should sell {when}."
        )

    return Doubt("will_not_sell", quantity > most, reason)


def _one_sale(figures: ItemFigures) -> Doubt:
    period, sold = figures.items.period, figures.sold
    units, day = sold.largest, sold.largest_on

    def reason(row: int) -> str:
        when = "on" if period[row] == DAY else f"in the {PERIOD_NAMES[period[row]]} from"
        return f"It rests on one sale, of {figure(units[row])} {when} {as_date(day[row])}."

    applies = (units > 0) & (units >= SHARE_OF_ONE_SALE * sold.units)
    # Where the sale has been cut down to size, the line no longer rests on it.
    return Doubt("one_sale", applies & (sold.one_offs < units / 2), reason, day)


def _short_history(now: Situation, figures: ItemFigures) -> Doubt:
    """Under half the least age with no launches to go by, or a long way beyond its sales."""
    age, period, sold = figures.features.age, figures.items.period, figures.sold.units

    def reason(row: int) -> str:
        history = count(int(age[row]), PERIOD_NAMES[period[row]])
        return f"It rests on {history} of history, in which {figure(sold[row])} sold."

    alone = (figures.too_young | ~figures.calibrated) & (2 * age < least_ages(period))
    far = (age < least_ages(period)) & (now.purchase.quantity > TIMES_ALL_SOLD * sold)
    return Doubt("short_history", (sold > 0) & (alone | far), reason)


def _stale_count(now: Situation) -> Doubt:
    day = now.items.counted_on

    def reason(row: int) -> str:
        return f"It rests on a stock count of {as_date(day[row])}."

    return Doubt("stale_count", now.as_of - day > STALE_DAYS, reason, day)


def _beyond_orders(now: Situation, figures: ItemFigures) -> Doubt:
    quantity, orders, largest = now.purchase.quantity, figures.bought.orders, figures.bought.largest

    def reason(row: int) -> str:
        return (
            f"It is {quantity[row] / largest[row]:,.0f} times the most that was ever ordered "
            f"at once, which is {figure(largest[row])}."
        )

    applies = (orders >= FEWEST_ORDERS) & (quantity >= TIMES_THE_LARGEST_ORDER * largest)
    return Doubt("unusual_size", applies, reason)


def _beyond_demand(now: Situation, figures: ItemFigures) -> Doubt:
    """Most of the line is safety stock, or is there to reach a minimum order."""
    days, quantity = protection_days(now.lead, now.settings), now.purchase.quantity
    demand = now.levels.lead_time_demand + batch(
        now.demand, days, now.items.unit_cost, now.settings
    )
    demand += now.levels.promised
    stock = now.position + quantity

    def reason(row: int) -> str:
        return (
            f"It brings stock and open orders to {figure(stock[row])}, though only about "
            f"{figure(np.ceil(demand[row]))} should sell in the time that it is for."
        )

    applies = (stock > TIMES_THE_DEMAND * demand) & (quantity > figures.bought.largest)
    applies &= quantity > TIMES_THE_LARGEST_SALE * figures.sold.largest
    return Doubt("unusual_size", applies & (figures.sold.units > 0), reason)
