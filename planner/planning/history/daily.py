"""Demand as a grid of items by days or periods, with those that say nothing about demand marked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from planner.planning.arrays import NEVER, Columns, Days, Flags, Floats, Ints, item_days, ratio
from planner.planning.history.back_orders import takes_back_orders
from planner.planning.history.credits import net_of_credits
from planner.planning.inputs import Inputs, ItemDays
from planner.planning.periods import (
    DAY,
    MONTH,
    PERIOD_NAMES,
    Calendar,
    each_day,
    period_end,
    period_start,
)

ROWS_AT_ONCE = 100_000  # of demand, which then stay in the processor's cache

Value = TypeVar("Value", bound=np.generic)


@dataclass(frozen=True)
class History(Columns):
    """The last column is the end of each item's own window."""

    quantity: Floats  # 0 where not usable
    usable: Flags
    start: Days
    end: Days

    @property
    def width(self) -> int:
        return int(self.usable.shape[1])

    def last(self, width: int) -> "History":
        return History(self.quantity[:, -width:], self.usable[:, -width:], self.start, self.end)

    def within(self, days: Ints | Floats) -> Flags:
        """Which cells lie in each item's last so many days."""
        ago = np.arange(self.width, dtype=np.int16)[::-1]
        return ago < np.clip(days, 0, self.width).astype(np.int16)[:, None]

    def limited_to(self, days: Ints | Floats) -> "History":
        if (days >= self.width).all():
            return self
        kept = self.within(days)
        return History(self.quantity * kept, self.usable & kept, self.start, self.end)

    def divided_by(self, factor: Floats) -> "History":
        """As it would have been with no events. A closed period says nothing."""
        return History(
            ratio(self.quantity, factor), self.usable & (factor > 0), self.start, self.end
        )

    def by_day(self, calendar: Calendar, days: int) -> "History":
        """The last so many days. A total is spread over its period, if all of that is there."""
        if calendar.period == DAY:
            return self.last(days)
        usable = self.usable & (calendar.edges[:-1] >= calendar.edges[-1] - days)
        quantity = calendar.by_day(self.quantity * usable / calendar.lengths)
        return History(quantity, calendar.by_day(usable), self.start, self.end).last(days)

    def periods(self, period: Ints) -> tuple[Days, Days, Days]:
        """For each cell: its day, and the first and the last day of its period."""
        day = self.end[:, None] - np.arange(self.width)[::-1]
        first = period_start(day, period[:, None], self.end[:, None] + 1)
        return day, first, period_end(first, period[:, None])


@dataclass(frozen=True)
class Cohort:
    """Items whose periods are of one kind and end on one day, so that they share a calendar."""

    rows: Ints
    inputs: Inputs
    calendar: Calendar
    history: History  # with a column for each period


def cohorts(inputs: Inputs, start: Days, end: Days, days: Mapping[int, int]) -> Iterator[Cohort]:
    """Each with at least as many days as are asked for its kind of period. There is always one."""
    _, firsts = np.unique(item_days(inputs.items.period, end), return_index=True)
    kinds = {(int(inputs.items.period[row]), int(end[row])) for row in firsts}
    for period, last in sorted(kinds) or [(DAY, 0)]:
        rows = np.flatnonzero((inputs.items.period == period) & (end == last))
        calendar = Calendar.covering(period, last - days[period] + 1, last, last + 1)
        own = inputs.histories_of(rows)
        yield Cohort(rows, own, calendar, _by_period(own, calendar, start[rows], end[rows]))


def daily_history(inputs: Inputs, start: Days, end: Days, width: int) -> History:
    shape = len(start), width
    daily = History(np.zeros(shape), np.zeros(shape, dtype=bool), start.copy(), end.copy())
    for cohort in cohorts(inputs, start, end, dict.fromkeys(PERIOD_NAMES, width)):
        daily.overwrite(cohort.rows, cohort.history.by_day(cohort.calendar, width))
    return daily


def on_one_calendar(inputs: Inputs, start: Days, end: Days, days: Days) -> History:
    """Every item on these days, of which those after its own end are not usable."""
    if (end == days[-1]).all() and (inputs.items.period == DAY).all():
        return daily_history(inputs, start, end, len(days))
    own = daily_history(inputs, start, end, len(days) + MONTH)
    column = days - (end - own.width + 1)[:, None]
    known, column = column < own.width, np.clip(column, 0, own.width - 1)
    quantity = np.take_along_axis(own.quantity, column, 1) * known
    usable = np.take_along_axis(own.usable, column, 1) & known
    return History(quantity, usable, start, np.full(len(start), days[-1]))


def _by_period(inputs: Inputs, calendar: Calendar, start: Days, end: Days) -> History:
    """A period counts whole or not at all, and not if most of its days are left out."""
    quantity = _sales_by_period(inputs, calendar)
    begins = calendar.edges[:-1].astype(np.int32)  # short numbers are quicker to compare
    usable = begins >= start.astype(np.int32)[:, None]
    left_out = _left_out(inputs, calendar, quantity)
    if calendar.period == DAY:
        usable[left_out.item, calendar.column(left_out.day)] = False
    else:
        usable |= (calendar.edges[1:] > start[:, None]) & (quantity > 0)
        by_day = np.zeros((len(start), len(calendar.days)), dtype=bool)
        by_day[left_out.item, left_out.day - calendar.edges[0]] = True
        usable &= calendar.mean_by_period(by_day) <= 0.5
    np.copyto(quantity, 0, where=~usable)
    return History(quantity, usable, start, end)


def _sales_by_period(inputs: Inputs, calendar: Calendar) -> Floats:
    items, demand = len(inputs.items), inputs.demand
    item, day, sold = demand.item, demand.day, net_of_credits(demand)
    if len(demand) > 2 * items * calendar.width:  # so most rows cannot be in the grid
        rows = demand.rows_after(np.full(items, calendar.edges[0] - 1))
        item, day, sold = item[rows], day[rows], sold[rows]
    cells = np.zeros(items * calendar.width + 1)  # the last is for rows outside the calendar
    for first in range(0, len(item), ROWS_AT_ONCE):
        some = slice(first, first + ROWS_AT_ONCE)
        column = calendar.column(day[some])
        cell = np.multiply(item[some], calendar.width, dtype=np.int64) + column
        np.copyto(cell, -1, where=(column < 0) | (column >= calendar.width))
        cells[cell] = sold[some]
    return cells[:-1].reshape(items, calendar.width)


def _left_out(inputs: Inputs, calendar: Calendar, quantity: Floats) -> ItemDays:
    """The days of the calendar with a stockout, an exclusion, or an empty shelf and no movement."""
    first, stop = calendar.edges[[0, -1]]
    told = inputs.left_out[(inputs.left_out.day >= first) & (inputs.left_out.day < stop)]
    if not len(inputs.empty_figures):
        return told
    orders = inputs.orders[np.isin(inputs.orders.item, inputs.empty_figures.item, kind="table")]
    empty = _empty_shelf_days(replace(inputs, orders=orders), first, stop - 1)
    sold = quantity[empty.item, calendar.column(empty.day)] > 0
    received = np.isin(
        item_days(empty.item, empty.day), item_days(orders.item, orders.receipt_date)
    )
    return ItemDays.joined([told, empty[~sold & ~received]])


def _empty_shelf_days(inputs: Inputs, first_day: int, last_day: int) -> ItemDays:
    """From each empty figure up to the day before the next later sale, receipt or figure."""
    figures, orders = inputs.empty_figures, inputs.orders
    figures = figures[~takes_back_orders(inputs)[figures.item]]
    sales = inputs.demand.of_items(figures.item)
    sales = sales[sales.quantity > 0]
    item = np.concatenate([sales.item, orders.item, [len(inputs.items)]])
    begins = np.concatenate([sales.day, orders.receipt_date, [NEVER]])
    ends = item_days(item, np.concatenate([sales.last_day, orders.receipt_date, [NEVER]]))
    order = np.argsort(ends)
    later = order[np.searchsorted(ends[order], item_days(figures.item, figures.day), "right")]
    moved = np.where(item[later] == figures.item, begins[later], NEVER)
    last = np.minimum(np.minimum(moved, figures.next_figure) - 1, last_day)
    row, day = each_day(np.maximum(figures.day, first_day), last)
    return ItemDays(figures.item[row], day)
