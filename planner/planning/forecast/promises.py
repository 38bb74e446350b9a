"""Demand that is known for a day: customer orders, and the single days of an own forecast."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import Floats, Ints, item_days
from planner.planning.dated import Dated
from planner.planning.forecast.path import DemandPath
from planner.planning.inputs import OwnForecasts
from planner.planning.periods import WEEK

FAR_BEYOND = 2  # times what is expected
LONGEST_SPAN = 92


@dataclass(frozen=True)
class _Reach:
    """For each order: the days whose forecast it may use up, and those that it is judged by."""

    first: Ints
    last: Ints
    judged_from: Ints
    judged_days: Ints


def beyond_the_forecast(
    orders: Dated, forecast: DemandPath, gap_days: Floats, told: OwnForecasts, as_of: int
) -> Dated:
    """What customer orders change in the forecast. `gap_days` lie between an item's sales.

    An ordinary order uses up the forecast of its own day and of those before it, which changes
    nothing. If that is too little, it takes from the days after it, and so brings their demand
    forward. Whatever remains comes on top, as does the whole of an order that is far beyond.
    So does an overdue one, since the forecast of its days is gone.
    """
    if not len(orders):
        return orders
    is_overdue, orders = orders.day < 0, orders.from_today()
    reach = _reach(orders, gap_days, told, as_of)
    expected = forecast.over(reach.judged_days, reach.judged_from, orders.item)
    comes_on_top = is_overdue | (orders.quantity > FAR_BEYOND * expected)
    ordinary = orders[~comes_on_top].summed()
    moved = _used_up(ordinary, _reach(ordinary, gap_days, told, as_of), forecast)
    return Dated.joined([orders[comes_on_top], moved]).summed()


def _reach(orders: Dated, gap_days: Floats, told: OwnForecasts, as_of: int) -> _Reach:
    """A week to either side, or an item's usual gap. In a month's own forecast, that month."""
    span = np.ceil(gap_days.clip(WEEK, LONGEST_SPAN)).astype(np.int64)[orders.item]
    reach = _Reach(
        np.maximum(orders.day - span + 1, 0), orders.day + span - 1, orders.day.copy(), span
    )
    months = told[told.last_day - told.day >= WEEK]
    if len(months):
        months = months[np.argsort(item_days(months.item, months.day))]
        keys = item_days(months.item, months.day), item_days(orders.item, as_of + orders.day)
        its = months[np.maximum(np.searchsorted(*keys, "right") - 1, 0)]
        first, last = np.maximum(its.day - as_of, 0), its.last_day - as_of
        inside = (its.item == orders.item) & (first <= orders.day) & (orders.day <= last)
        reach.first[inside] = reach.judged_from[inside] = first[inside]
        reach.last[inside], reach.judged_days[inside] = last[inside], (last - first + 1)[inside]
    return reach


def _used_up(orders: Dated, reach: _Reach, forecast: DemandPath) -> Dated:
    """`orders` have one row for each item and day."""
    if not len(orders):
        return orders
    items, row = np.unique(orders.item, return_inverse=True)
    unused = forecast[items].daily(int(reach.last.max()) + 1)  # these items by days
    left, furthest = orders.quantity.copy(), int((reach.last - reach.first).max())

    def take(days_later: int) -> Dated:
        day = orders.day + days_later
        may = np.flatnonzero((reach.first <= day) & (day <= reach.last) & (left > 0))
        taken = np.minimum(left[may], unused[row[may], day[may]])
        left[may] -= taken
        unused[row[may], day[may]] -= taken
        return Dated(orders.item[may], day[may], -taken)

    for days_earlier in range(furthest + 1):
        take(-days_earlier)
    on_its_day = Dated(orders.item, orders.day, left.copy())
    return Dated.joined([on_its_day, *map(take, range(1, furthest + 1))])


def peaks(told: OwnForecasts, forecast: DemandPath, as_of: int) -> Dated:
    """The single days of an own forecast that are far beyond the week before, less such a day."""
    days = told[(told.day == told.last_day) & (told.day - as_of < forecast.width)]
    rows = Dated(days.item, days.day - as_of, days.quantity).summed()
    if not len(rows):
        return rows
    start = np.maximum(rows.day - WEEK, 0)  # the first days are compared with the first week
    daily = forecast.daily(max(forecast.width, WEEK)).round(9)  # items by days
    # A forecast may have a row for every day, so the median is taken only where it is low enough.
    quiet_days = sum(FAR_BEYOND * daily[rows.item, start + n] < rows.quantity for n in range(WEEK))
    is_a_peak = np.asarray(quiet_days) > WEEK // 2
    rows, start = rows[is_a_peak], start[is_a_peak]
    week = daily[rows.item[:, None], start[:, None] + np.arange(WEEK)]
    return Dated(rows.item, rows.day, rows.quantity - np.median(week, axis=1))
