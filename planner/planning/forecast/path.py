"""Expected demand as a path over the coming days. Day 0 is the run's own date."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from planner.planning.arrays import TOLERANCE, Columns, Floats, Ints, ratio
from planner.planning.flows import Flows

FURTHEST_SHAPED = 731  # days, beyond which every path is flat

Span = Floats | float
"""A number of days, which need not be whole: one for each item, or one for all."""


@dataclass(frozen=True)
class DemandPath(Columns):
    """A steady rate, and what the first days add to it. A flat path adds nothing.

    >>> path = DemandPath.of(np.array([[4.0, 0, 10]]), rate=np.array([2.0]))
    >>> path.over(2), path.over(2, after=2), path.days_to_sell(np.array([9.0]))
    (array([4.]), array([12.]), array([2.5]))
    """

    rate: Floats  # units a day
    added: Floats  # column t: what the first t days sell above the rate, or below it

    @classmethod
    def flat(cls, rate: Floats) -> Self:
        return cls(rate, np.zeros((len(rate), 1)))

    @classmethod
    def of(cls, first_days: Floats, rate: Floats) -> Self:
        """From the demand of each of the first days, after which it goes on at the rate."""
        added = np.zeros((len(rate), first_days.shape[1] + 1))
        shaped = (first_days != rate[:, None]).any(axis=1)
        rows = slice(None) if 2 * shaped.sum() > len(rate) else shaped  # whichever is quicker
        added[rows, 1:] = np.cumsum(first_days[rows] - rate[rows, None], axis=1)
        return cls(rate, added)

    @property
    def width(self) -> int:
        """The number of days that can differ from the rate."""
        return int(self.added.shape[1]) - 1

    def over(self, days: Span, after: Span = 0, rows: Ints | None = None) -> Floats:
        """The demand of so many days, which begin after so many others. `rows` may repeat."""
        rows = np.arange(len(self)) if rows is None else rows
        added = self._added(after + days, rows)
        if np.any(after):
            added -= self._added(after, rows)
        return self._or_nil(self.rate[rows] * days + added, rows)

    def passed_on(self, flows: Flows) -> Self:
        """Each item's demand, with that of the items which flow into it."""
        return type(self)(flows.added_up(self.rate), flows.added_up(self.added))

    def mean(self, days: Span) -> Floats:
        """Demand a day over the first days. Less than a day has the first day's."""
        days, rows = np.fmax(days, np.ones(len(self))), np.arange(len(self))
        return self._or_nil(self.rate + self._added(days, rows) / days, rows)

    def daily(self, days: int) -> Floats:
        """A column for each of the first days."""
        added = np.diff(self.added[:, np.minimum(np.arange(days + 1), self.width)])
        return np.maximum(self.rate[:, None] + added, 0)

    def days_to_sell(self, units: Floats) -> Floats:
        """When demand first goes beyond so many units. NaN if never, or if they are not known."""
        units = np.maximum(units, 0)
        days = ratio(units - self.added[:, -1], self.rate, np.nan)
        rows = np.flatnonzero(self.added.any(axis=1))
        so_far = self.rate[rows, None] * np.arange(self.width + 1) + self.added[rows]
        beyond = so_far > units[rows, None] + TOLERANCE * np.maximum(units[rows, None], 1)
        early = np.flatnonzero(beyond.any(axis=1))
        day = beyond[early].argmax(axis=1) - 1
        before, through = so_far[early, day], so_far[early, day + 1]
        days[rows] = np.maximum(days[rows], self.width)
        days[rows[early]] = day + np.maximum(units[rows[early]] - before, 0) / (through - before)
        return days

    def whole_days_to_sell(self, units: Floats) -> Floats:
        """The number of the first day that so many units do not serve in full."""
        return np.floor(self.days_to_sell(units) + TOLERANCE)

    def _or_nil(self, units: Floats, rows: Ints) -> Floats:
        """Closed days take away the rate, to within rounding."""
        return np.where(units < TOLERANCE * self.rate[rows], 0, units) if self.width else units

    def _added(self, days: Span, rows: Ints) -> Floats:
        if not self.width:
            return np.zeros(len(rows))
        days = np.clip(np.nan_to_num(days), np.zeros(len(rows)), self.width)
        whole = days.astype(np.int64)
        before, through = (self.added[rows, np.minimum(whole + n, self.width)] for n in (0, 1))
        found: Floats = before + (days - whole) * (through - before)
        return found
