"""Days, weeks and months: the periods that a demand row can cover.

Arguments are columns of one length. Weeks start on the weekday of `anchor`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.lazy import cached_property
from planner.planning.arrays import Days, Floats, Ints

DAY, WEEK, MONTH = 1, 7, 31
PERIOD_NAMES = {DAY: "day", WEEK: "week", MONTH: "month"}
MEAN_DAYS = {DAY: 1, WEEK: 7, MONTH: 365.25 / 12}
LONGEST_TWELVE = 366
DAYS_TO_LEARN_FROM = {DAY: 1461, WEEK: 1461, MONTH: 2192}  # for seasons and events


def of_each(period: Ints, values: Mapping[int, float]) -> NDArray[Any]:
    """The value for each row's kind of period."""
    return np.select([period == each for each in values], list(values.values()))


def period_start(day: Days, period: Ints, anchor: Days) -> Days:
    if (period == DAY).all():
        return day
    month = day.astype("M8[D]").astype("M8[M]").astype("M8[D]").astype(np.int64)
    return np.where(period == MONTH, month, day - (day - anchor) % period)


def period_end(start: Days, period: Ints) -> Days:
    return period_start(start + period, period, start) - 1


def end_of_month(day: date) -> date:
    """
    >>> end_of_month(date(2028, 2, 1))
    datetime.date(2028, 2, 29)
    """
    return (day.replace(day=1) + timedelta(31)).replace(day=1) - timedelta(1)


def last_whole_period_end(day: Days, period: Ints, anchor: Days) -> Days:
    """The last day, up to this one, on which a period ends."""
    return period_start(day + 1, period, anchor) - 1


def each_day(day: Days, last_day: Days) -> tuple[Ints, Days]:
    """Spell out ranges of days: for each day, the number of its range and the day itself.

    >>> each_day(np.array([10, 20]), np.array([11, 20]))
    (array([0, 0, 1]), array([10, 11, 20]))
    """
    lengths = np.maximum(last_day - day + 1, 0)
    if (lengths == 1).all():
        return np.arange(len(day)), day.astype(np.int64)
    row = np.repeat(np.arange(len(day)), lengths)
    return row, np.arange(len(row)) + (day - np.cumsum(lengths) + lengths)[row]


def days_covered(day: Days, last_day: Days) -> Days:
    """The distinct days that lie in any of the ranges, in order."""
    if not len(day):
        return day
    first = day.min()
    size = last_day.max() - first + 2
    opened = np.bincount(day - first, minlength=size)
    closed = np.bincount(last_day - (first - 1), minlength=size)
    return np.flatnonzero(np.cumsum(opened - closed)) + int(first)


@dataclass(frozen=True)
class Calendar:
    """The columns of a grid: whole periods that follow each other.

    >>> weeks = Calendar.covering(WEEK, first_day=10, last_day=20, anchor=21)
    >>> weeks.edges, weeks.column(np.array([6, 7, 20, 21]))
    (array([ 7, 14, 21]), array([-1,  0,  1,  2]))
    """

    period: int
    edges: Days  # the first day of each period, and the day after the last

    @classmethod
    def covering(cls, period: int, first_day: int, last_day: int, anchor: int) -> "Calendar":
        days = np.arange(first_day, last_day + period + 1)
        edges = np.unique(period_start(days, np.full(len(days), period), np.array(anchor)))
        return cls(period, edges[: np.searchsorted(edges, last_day, "right") + 1])

    @property
    def width(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.edges)

    @cached_property
    def days(self) -> Days:
        return np.arange(self.edges[0], self.edges[-1])

    def last(self, width: int) -> "Calendar":
        return Calendar(self.period, self.edges[-width - 1 :])

    def column(self, day: Days) -> Ints:
        """Negative before the first period, and `width` or more after the last."""
        if self.period == DAY:
            return day - int(self.edges[0])
        return np.searchsorted(self.edges, day, "right") - 1

    def by_day(self, grid: NDArray[Any]) -> NDArray[Any]:
        """Each period's value on each of its days."""
        return grid if self.period == DAY else np.repeat(grid, self.lengths, axis=1)

    def mean_by_period(self, daily: NDArray[Any]) -> Floats:
        if self.period == DAY:
            return daily.astype(np.float64, copy=False)
        starts = self.edges[:-1] - self.edges[0]
        means: Floats = np.add.reduceat(daily, starts, axis=1, dtype=np.float64) / self.lengths
        return means
