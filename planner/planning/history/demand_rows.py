"""Demand rows as they are stored, turned into one total for each item and period."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import Columns, Days, Floats, Ints, item_days, tidy
from planner.planning.demand import Demand
from planner.planning.history.feeds import RECENT_DAYS
from planner.planning.inputs import Items, Source
from planner.planning.periods import DAY, days_covered, period_end, period_start


@dataclass(frozen=True)
class StoredRows(Columns):
    """Of one source, in any order."""

    item: Ints
    day: Days
    quantity: Floats


def demand_of(
    items: Items, by_source: Mapping[str, StoredRows]
) -> tuple[Demand, dict[str, Source]]:
    parts = [by_source[name] for name in sorted(by_source)]
    none = StoredRows(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
    rows = parts[0] if len(parts) == 1 else StoredRows.joined([none, *parts])
    sources = {name: _source(items, own) for name, own in by_source.items() if len(own)}
    return daily_totals(items, rows.item, rows.day, rows.quantity), sources


def daily_totals(items: Items, item: Ints, day: Days, quantity: Floats) -> Demand:
    """Sources add up, and returns net within their day or period."""
    day, last_day = _periods(items, item, day)
    rows = Demand(item, day, last_day, quantity)
    follows = (day[1:] > day[:-1]) | (item[1:] > item[:-1])
    if follows.all() and (item[1:] >= item[:-1]).all():  # as is usual
        return rows

    keys = item_days(item, day)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sums = np.add.reduceat(quantity[order], firsts)
    # A lone row stays as it is, as it would in a chunk that needs no adding up.
    is_a_sum = np.diff(firsts, append=len(order)) > 1
    sums[is_a_sum] = tidy(sums[is_a_sum])
    one = order[firsts]
    return Demand(item[one], *_periods(items, item[one], day[one]), sums)


def _source(items: Items, rows: StoredRows) -> Source:
    is_new = np.concatenate([[True], rows.item[1:] != rows.item[:-1]])
    day, last_day = _periods(items, rows.item, rows.day)
    recent = np.flatnonzero(last_day > last_day.max() - RECENT_DAYS)
    last_days = days_covered(day[recent], last_day[recent])
    return Source(np.unique(rows.item[is_new]), int(day.min()), last_days)


def _periods(items: Items, item: Ints, day: Days) -> tuple[Days, Days]:
    if (items.period == DAY).all():
        return day, day
    first = period_start(day, items.period[item], items.last_demand[item])
    return first, period_end(first, items.period[item])
