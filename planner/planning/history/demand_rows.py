"""Demand rows as they are stored, turned into one total for each item and period."""

import numpy as np

from planner.planning.arrays import Days, Floats, Ints, Texts, item_days, tidy
from planner.planning.inputs import Demand, Items, Source
from planner.planning.periods import DAY, days_covered, period_end, period_start


def daily_totals(items: Items, item: Ints, day: Days, quantity: Floats) -> Demand:
    """Sources add up, and returns net within their day or period."""
    day, last_day = _periods(items, item, day)
    rows = Demand(item, day, last_day, quantity)
    follows = np.where(item[1:] == item[:-1], day[1:] > day[:-1], item[1:] > item[:-1])
    if follows.all():  # as is usual, and then no keys need be made
        return rows
    keys = item_days(item, day)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    one = rows[order[firsts]]
    return Demand(one.item, one.day, one.last_day, tidy(np.add.reduceat(quantity[order], firsts)))


def sources_of(
    items: Items, item: Ints, source: Texts, row_count: Ints, day: Days
) -> dict[str, Source]:
    """`day` holds the days of the first item and source, then those of the second, and so on."""
    first, last = _periods(items, np.repeat(item, row_count), day)
    sources = {}
    for name in set(source.tolist()):
        own = source == name
        rows = slice(None) if own.all() else np.repeat(own, row_count)
        sources[name] = Source(item[own], days_covered(first[rows], last[rows]))
    return sources


def _periods(items: Items, item: Ints, day: Days) -> tuple[Days, Days]:
    if (items.period == DAY).all():
        return day, day
    first = period_start(day, items.period[item], items.last_demand[item])
    return first, period_end(first, items.period[item])
