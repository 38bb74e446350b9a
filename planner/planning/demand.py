"""The sales of a chunk's items. An `item` is a row number in Items."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.lazy import cached_property
from planner.planning.arrays import Columns, Days, Floats, Ints, item_days, totals_between
from planner.planning.periods import each_day


@dataclass(frozen=True)
class Demand(Columns):
    """Net of returns, in order of item and day. A row covers `day` to `last_day`.

    It may have millions of rows, so its methods search them and do not pass over them all. For
    the same reason its whole numbers may have only 32 bits: widen them before multiplying.
    """

    item: Ints
    day: Days
    last_day: Days
    quantity: Floats

    @cached_property
    def credits(self) -> Ints:
        """The rows of less than nothing."""
        return np.flatnonzero(self.quantity < 0)

    def rows_after(self, day: Days) -> Ints:
        """The rows that reach beyond their item's day."""
        first, stop = self._spans_after(day)
        return each_day(first, stop - 1)[1]

    def totals_after(self, day: Days, values: NDArray[Any]) -> Floats:
        """Each item's sum of `values`, of which each row has one, over the time after its day.

        A period that holds the day counts in part.

        >>> weeks = Demand(np.array([0, 0, 0]), np.array([0, 7, 14]), np.array([6, 13, 20]), None)
        >>> weeks.totals_after(np.array([9, 9]), np.array([70.0, 7, 100]))
        array([104.,   0.])
        """
        first, stop = self._spans_after(day)
        item = np.flatnonzero(first < stop)
        first, stop, sums = first[item], stop[item], np.zeros(len(day))
        # From each first row to its stop, and from there to the next first row, which is not used.
        edges = np.column_stack([first, stop]).ravel()
        sums[item] = np.add.reduceat(values, edges[edges < len(self)], dtype=np.float64)[::2]
        days_before = np.maximum(day[item] + 1 - self.day[first], 0)
        sums[item] -= values[first] * days_before / (self.last_day[first] - self.day[first] + 1)
        return sums

    def of_items(self, item: Ints) -> "Demand":
        first, stop = self._spans(np.unique(item))
        return self[each_day(first, stop - 1)[1]]

    def between(self, item: Ints, first_day: Days, last_day: Days) -> Floats:
        """What each of these items sold over its span. A period's total is spread over its days."""
        own = self.of_items(item)
        row, day = each_day(own.day, own.last_day)
        daily = (own.quantity / (own.last_day - own.day + 1))[row]
        return totals_between(item_days(own.item[row], day), daily, item, first_day, last_day)

    def _spans_after(self, day: Days) -> tuple[Ints, Ints]:
        """As `_spans`, of the rows that reach beyond their item's day. All are bisected at once."""
        first, stop = self._spans(np.arange(len(day)))
        if not len(self):
            return first, stop

        def last_day(row: Ints) -> Days:
            return self.last_day.take(row, mode="clip")

        # An item has at most one row for a day, which leaves few rows to search, or none.
        latest = np.clip(first + day + 1 - last_day(first), first, stop)
        first = np.clip(stop - (last_day(stop - 1) - day), first, stop)
        for bit in reversed(range(int((latest - first).max(initial=0)).bit_length())):
            trial = first + (1 << bit)
            first = np.where((trial <= stop) & (last_day(trial - 1) <= day), trial, first)
        return first, stop

    def _spans(self, item: Ints) -> tuple[Ints, Ints]:
        """The first row of each of these items, and the row after its last."""
        return self._starts.take(item, mode="clip"), self._starts.take(item + 1, mode="clip")

    @cached_property
    def _starts(self) -> Ints:
        """The first row of each item up to the last that has any, and then the number of rows."""
        items = self.item[-1] + 1 if len(self) else 0
        return np.searchsorted(self.item, np.arange(items + 1, dtype=self.item.dtype))
