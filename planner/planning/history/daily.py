"""Demand as a grid of items by days or periods, with those that say nothing about demand marked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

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
    items, demand, orders = inputs.items, inputs.demand, inputs.orders

    def grid(item: Ints, column: Ints, width: int, values: NDArray[Value]) -> NDArray[Value]:
        cells, cell = np.zeros(len(items) * width + 1, dtype=values.dtype), item * width
        cell += column
        is_outside = column.view(np.uint64) >= width  # a negative one is then very large
        np.copyto(cell, -1, where=is_outside)  # the spare cell after the grid
        cells[cell] = values
        return cells[:-1].reshape(len(items), width)

    def marked(item: Ints, day: Days) -> Flags:
        return grid(item, day - calendar.edges[0], len(calendar.days), np.array(True))

    sold = net_of_credits(demand)
    quantity = grid(demand.item, calendar.column(demand.day), calendar.width, sold)
    left_out = marked(inputs.left_out.item, inputs.left_out.day)
    if len(inputs.empty_figures):
        empty = _empty_shelf_days(inputs, np.full(len(items), calendar.edges[0]), end)
        moved = calendar.by_day(quantity > 0) | marked(orders.item, orders.receipt_date)
        left_out |= marked(empty.item, empty.day) & ~moved

    usable = calendar.edges[:-1].astype(np.int32) >= start.astype(np.int32)[:, None]
    if calendar.period == DAY:
        usable &= ~left_out
    else:
        usable |= (calendar.edges[1:] > start[:, None]) & (quantity > 0)
        usable &= calendar.mean_by_period(left_out) <= 0.5
    quantity *= usable
    return History(quantity, usable, start, end)


def _empty_shelf_days(inputs: Inputs, first_day: Days, end: Days) -> ItemDays:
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
    last = np.minimum(np.minimum(moved, figures.next_figure) - 1, end[figures.item])
    row, day = each_day(np.maximum(figures.day, first_day[figures.item]), last)
    return ItemDays(figures.item[row], day)
