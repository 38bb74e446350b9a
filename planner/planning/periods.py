"""Days, weeks and months: the periods that a demand row can cover.

Arguments are columns of one length. Weeks start on the weekday of `anchor`.
"""

import numpy as np

from planner.planning.arrays import Days, Ints

DAY, WEEK, MONTH = 1, 7, 31
LONGEST_TWELVE = 366


def period_start(day: Days, period: Ints, anchor: Days) -> Days:
    if (period == DAY).all():
        return day
    month = day.astype("M8[D]").astype("M8[M]").astype("M8[D]").astype(np.int64)
    return np.where(period == MONTH, month, day - (day - anchor) % period)


def period_end(start: Days, period: Ints) -> Days:
    return period_start(start + period, period, start) - 1


def last_whole_period_end(day: Days, period: Ints, anchor: Days) -> Days:
    """The last day, up to this one, on which a period ends."""
    return period_start(day + 1, period, anchor) - 1


def each_day(day: Days, last_day: Days) -> tuple[Ints, Days]:
    """Spell out ranges of days: for each day, the number of its range and the day itself.

    >>> each_day(np.array([10, 20]), np.array([11, 20]))
    (array([0, 0, 1]), array([10, 11, 20]))
    """
    lengths = np.maximum(last_day - day + 1, 0)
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
