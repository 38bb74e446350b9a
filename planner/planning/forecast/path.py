"""Expected demand as a path over the coming days. Day 0 is the run's own date."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from planner.planning.arrays import TOLERANCE, Flags, Floats, Ints, ratio
from planner.planning.dated import Dated
from planner.planning.flows import Flows

FURTHEST_SHAPED = 731  # days, beyond which every path is flat

Span = Floats | Ints | float
"""A number of days, which need not be whole: one for each item, or one for all.

It may also be a grid of later days by items, and the result is then such a grid too.
"""


@dataclass(frozen=True)
class DemandPath:
    """For each item, a steady rate and what the first days add to it. A flat path adds nothing.

    >>> path = DemandPath.of(np.array([[4.0, 0, 10]]), rate=np.array([2.0]))
    >>> path.over(2), path.over(2, after=2), path.days_to_sell(np.array([9.0]))
    (array([4.]), array([12.]), array([2.5]))
    """

    rate: Floats  # units a day
    # Flat items share one row of the grid, and picking items copies none of it.
    shape: Ints  # each item's row of `shapes`
    shapes: Floats  # column t: what the first t days sell above the rate, or below it

    @classmethod
    def flat(cls, rate: Floats) -> Self:
        return cls(rate, np.zeros(len(rate), np.int64), np.zeros((1, 1)))

    @classmethod
    def adding(cls, rate: Floats, added: Floats) -> Self:
        """`added` has a row for each item, with the columns of `shapes`."""
        return cls(rate, np.arange(len(rate)), np.ascontiguousarray(added))

    @classmethod
    def of(cls, first_days: Floats, rate: Floats) -> Self:
        """From the demand of each of the first days, after which it goes on at the rate."""
        is_shaped = (first_days != rate[:, None]).any(axis=1)
        above = first_days[is_shaped]
        above -= rate[is_shaped, None]
        shapes = np.zeros((len(above) + 1, first_days.shape[1] + 1))  # the first is the flat one
        np.cumsum(above, axis=1, out=shapes[1:, 1:])
        return cls(rate, np.where(is_shaped, np.cumsum(is_shaped), 0), shapes)

    def __len__(self) -> int:
        return len(self.rate)

    def __getitem__(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(self.rate[rows], self.shape[rows], self.shapes)

    @property
    def width(self) -> int:
        """The number of days that can differ from the rate."""
        return int(self.shapes.shape[1]) - 1

    @property
    def is_shaped(self) -> Flags:
        return np.asarray(self.shapes.any(axis=1))[self.shape]

    @property
    def added(self) -> Floats:
        """Each item's row of `shapes`."""
        return self.shapes[self.shape]

    def added_by(self, days: Ints) -> Floats:
        """A grid of items by these numbers of days: what so many first days add."""
        columns = np.minimum(days, self.width)
        if len(self) < len(self.shapes):  # whichever makes the smaller grid on the way
            return self.added.take(columns, axis=1)
        return self.shapes.take(columns, axis=1)[self.shape]

    def over(self, days: Span, after: Span = 0, rows: Ints | None = None) -> Floats:
        """The demand of so many days, which begin after so many others. `rows` may repeat."""
        if not self.width:
            return np.asarray((self.rate if rows is None else self.rate[rows]) * days)
        rows = np.arange(len(self)) if rows is None else rows
        return self._or_nil(self.rate[rows] * days + self._adds(days, after, rows), rows)

    def plus(self, dated: Dated) -> Self:
        """With demand on single days, which may be less than nothing."""
        if not len(dated):
            return self
        width = max(self.width, int(dated.day.max()) + 1)
        every_day = np.arange(width + 1)
        items, row = np.unique(dated.item, return_inverse=True)
        more = np.zeros((len(items), width + 1))
        np.add.at(more, (row, dated.day + 1), dated.quantity)
        theirs = self[items].added_by(every_day) + np.cumsum(more, axis=1)
        widened, shape = self.shapes.take(every_day, axis=1, mode="clip"), self.shape.copy()
        shape[items] = len(widened) + np.arange(len(items))
        return type(self)(self.rate, shape, np.concatenate([widened, theirs]))

    def from_day(self, day: int) -> Self:
        """As it will look on a later day."""
        rest = self.shapes[self.shape, min(day, self.width) :]
        return self.adding(self.rate, rest - rest[:, :1])

    def passed_on(self, flows: Flows) -> Self:
        """Each item's demand, with that of the items which flow into it."""
        if not len(flows):
            return self
        return self.adding(flows.added_up(self.rate), flows.added_up(self.added))

    def mean(self, days: Span, after: Span = 0) -> Floats:
        """Demand a day over so many days. Less than a day has the first day's."""
        days, rows = np.fmax(days, np.ones(len(self))), np.arange(len(self))
        return self._or_nil(self.rate + self._adds(days, after, rows) / days, rows)

    def daily(self, days: int) -> Floats:
        """A column for each of the first days."""
        added = np.diff(self.added_by(np.arange(days + 1)))
        return np.maximum(self.rate[:, None] + added, 0)

    def days_to_sell(self, units: Floats, after: int = 0) -> Floats:
        """When demand first goes beyond so many units. NaN if never, or if they are not known."""
        units = np.maximum(units, 0) + (self.over(after) if after else 0)
        if not self.width:
            return ratio(units, self.rate, np.nan) - after
        cells, start = self.shapes.ravel(), self.shape * (self.width + 1)
        enough = units + TOLERANCE * np.maximum(units, 1)
        day = np.zeros(len(self), np.int64)  # the last at whose start no more has been asked
        for bit in reversed(range(self.width.bit_length())):
            trial = np.minimum(day + (1 << bit), self.width)
            day = np.where(self.rate * trial + cells.take(start + trial) <= enough, trial, day)
        before, through = (
            cells.take(start + day),
            cells.take(start + np.minimum(day + 1, self.width)),
        )
        left = np.maximum(units - self.rate * day - before, 0)
        within = day + ratio(left, self.rate + through - before, np.nan)
        # An item with a flat path gets the very figure that it would among flat ones.
        is_flat = (before == 0) & (through == 0)
        found: Floats = np.where(is_flat, ratio(units, self.rate, np.nan), within)
        return found - after

    def whole_days_to_sell(self, units: Floats) -> Floats:
        """The number of the first day that so many units do not serve in full."""
        return np.floor(self.days_to_sell(units) + TOLERANCE)

    def _or_nil(self, units: Floats, rows: Ints) -> Floats:
        """Closed days take away the rate, to within rounding."""
        return np.where(units < TOLERANCE * self.rate[rows], 0, units) if self.width else units

    def _adds(self, days: Span, after: Span, rows: Ints) -> Floats:
        if not self.width:
            return np.zeros(len(rows))
        added = self._added(np.add(after, days), rows)
        return added - self._added(after, rows) if np.any(after) else added

    def _added(self, days: Span, rows: Ints) -> Floats:
        """Look-ups are in the flattened grid, which is several times quicker."""
        cells, start = self.shapes.ravel(), self.shape[rows] * (self.width + 1)
        days = np.fmin(np.fmax(days, 0), self.width)
        whole = np.minimum(days, self.width - 1).astype(np.int64)
        place, part = start + whole, days - whole
        before: Floats = cells.take(place)
        if not part.any():
            return before
        through = cells.take(place + 1)
        return np.where(part == 1, through, before + part * (through - before))
