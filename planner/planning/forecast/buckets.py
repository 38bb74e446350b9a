"""Weeks or months on the whole catalogue's calendar, in which items can be added up."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.planning.arrays import Floats, Ints, count_in_rows, ratio, weekly_sums
from planner.planning.forecast.path import FURTHEST_SHAPED
from planner.planning.history.daily import Value
from planner.planning.history.feeds import Feed
from planner.planning.periods import DAYS_TO_LEARN_FROM, MEAN_DAYS, MONTH, WEEK, Calendar

FEWEST_PAIRS = 8


@dataclass(frozen=True)
class Buckets:
    """Counted back from the last day of sales, and on into the future."""

    calendar: Calendar
    past: int

    @classmethod
    def of(cls, period: int, feed: Feed) -> "Buckets":
        first = max(feed.first, feed.last + 1 - DAYS_TO_LEARN_FROM[period])
        last, tomorrow = feed.last + FURTHEST_SHAPED + MONTH, feed.last + 1
        calendar = Calendar.covering(max(period, WEEK), first, last, tomorrow)
        return cls(calendar, int(calendar.column(np.array(tomorrow))))

    @property
    def in_a_year(self) -> float:
        return 365.25 / MEAN_DAYS[self.calendar.period]

    @property
    def past_days(self) -> int:
        return int(self.calendar.edges[self.past] - self.calendar.edges[0])

    def holding(self, periods: Calendar) -> Ints:
        """The bucket of each period's middle day."""
        return self.calendar.column(periods.edges[:-1] + periods.lengths // 2)

    def add_up(self, grid: NDArray[Any], periods: Calendar) -> Floats:
        bucket = self.holding(periods)
        first, stop = np.searchsorted(bucket, [0, self.past])
        sums = np.zeros((len(grid), self.past))
        found, starts, sizes = np.unique(bucket[first:stop], return_index=True, return_counts=True)
        if len(found) and (sizes == WEEK).all():  # the usual case, which is twice as quick
            sums[:, found[0] : found[-1] + 1] = weekly_sums(grid[:, first:stop])
        elif len(found):
            sums[:, found] = np.add.reduceat(grid[:, first:stop], starts, axis=1, dtype=np.float64)
        return sums

    def weights(self, sold: Floats, exposure: Floats) -> Floats:
        """One over each item's lumpiness, so that bulk orders and small units drown no others.

        Lumpiness is variance over mean. The variance is that between one bucket and the next, or
        the same one a year on, whichever is less: neither a trend nor a season counts as noise.
        """
        rate, mean = ratio(sold, exposure), ratio(sold.sum(axis=1), exposure.sum(axis=1))

        def variance(lag: int, fewest: int) -> Floats:
            earlier, later = exposure[:, :-lag], exposure[:, lag:]
            precision = ratio(earlier * later, earlier + later)
            pairs = count_in_rows(precision > 0)
            squares = np.vecdot((rate[:, lag:] - rate[:, :-lag]) ** 2, precision)
            return ratio(squares, pairs * (pairs >= fewest), np.inf)

        least = np.minimum(variance(1, 1), variance(round(self.in_a_year), FEWEST_PAIRS))
        return 1 / np.maximum(ratio(least, mean), smallest_step(sold))


def smallest_step(sold: Floats) -> Floats:
    """The least lumpiness of each item: a piece, or less if it sells in fractions."""
    return np.asarray(sold.min(axis=1, where=sold > 0, initial=1))


def in_ticks(values: Floats) -> Floats:
    """Rounded so that sums are exact, and so the same however the catalogue is cut up."""
    return np.rint(values * 1024) / 1024


def sums_by(
    group: NDArray[Any], values: NDArray[Value]
) -> tuple[NDArray[Any], NDArray[Value], Ints]:
    """The groups in order, the sum of the rows of each, and the place of each row's group."""
    groups, place = np.unique(group, return_inverse=True)
    order = np.argsort(place, kind="stable")
    starts = np.searchsorted(place[order], np.arange(len(groups)))
    return groups, np.add.reduceat(values[order], starts) if len(groups) else values, place
