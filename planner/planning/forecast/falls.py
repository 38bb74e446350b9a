"""Last year's fall after a peak. It needs no learned seasons, only those weeks of last year.

An item must be at a peak now, and have had one a year ago that then ended. Its demand from that
day of this year on is then held down to what it sold after the fall.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
import scipy

from planner.lazy import cached_property
from planner.planning.arrays import (
    Columns,
    Days,
    Flags,
    Floats,
    Ints,
    count_in_rows,
    ratio,
    row_sums,
)
from planner.planning.forecast.grains import GRAINS
from planner.planning.forecast.one_offs import without_one_offs
from planner.planning.periods import MEAN_DAYS

YEAR, QUARTER = 364, 91  # days, in whole weeks
PEAK = 28  # the days before a fall that are its peak
LONGEST_AGO = 56  # days for which a peak that is over still lifts the recent means
DAYS_LOOKED_AT = 2 * YEAR + LONGEST_AGO + PEAK
LEAST_DAYS = YEAR - QUARTER  # of sales, in which a fall of the coming quarter could lie
QUIET_QUARTERS = 3
TIMES_THE_QUIET = 3  # what a peak sells, at the least
TIMES_THE_RUN_UP = 2  # the same, against three to six months before
MOST_GROWTH = 3
ITEMS_AT_ONCE = 1000  # whose grids stay in the processor's cache
SURE_OF_THE_QUIET = 25  # periods with a sale. With fewer, its rate may be low by chance.


@dataclass(frozen=True)
class Falls(Columns):
    """A row for each item that has one."""

    item: Ints
    day: Days  # this year's. It may be past.
    ceilings: Floats  # for each of the QUIET_QUARTERS from then: the most usual demand in a day

    def factors(self, rate: Floats, days: Days) -> Floats:
        """For each row and day: what holds that item's rate down to the ceiling."""
        quarter = (days - self.day[:, None]) // QUARTER
        held = np.minimum(ratio(self.ceilings, rate[self.item, None], 1), 1)
        factors = np.take_along_axis(held, quarter.clip(0, QUIET_QUARTERS - 1), axis=1)
        return np.where((quarter >= 0) & (quarter < QUIET_QUARTERS), factors, 1)


def may_be_at_a_peak(quantity: Floats, period: int) -> Flags:
    """A quick and generous look, which spares most items the search."""
    peak, year = _periods(PEAK, period), _periods(YEAR, period)
    lately = quantity[:, -_periods(LONGEST_AGO + PEAK, period) :]
    starts = range(0, lately.shape[1], peak)
    most = np.max([row_sums(lately[:, start : start + peak]) for start in starts], axis=0)
    sold_a_year_ago: Flags = row_sums(quantity[:, : -_periods(LEAST_DAYS, period)]) > 0
    high: Flags = most / peak > 1.5 * row_sums(quantity[:, -year:]) / year
    # A peak is made of sales that recur.
    recent = _periods(LONGEST_AGO, period) + _peak_periods(period)
    enough = min(2 * GRAINS[period].recurrences, _peak_periods(period))
    recurs = count_in_rows(quantity[:, -recent:] > 0) >= enough
    return high & sold_a_year_ago & recurs


def find_falls(item: Ints, sold: Floats, exposure: Floats, period: int, next_day: int) -> Falls:
    """The grids are of items by periods, and end before `next_day`. Exposure is 0 if unusable."""
    year, quarter = _periods(YEAR, period), _periods(QUARTER, period)
    peak = _peak_periods(period)
    now = max(sold.shape[1], year + _periods(LONGEST_AGO, period) + peak)
    first, last = now - year - _periods(LONGEST_AGO, period), now - year + quarter

    # The search needs only the periods around those, and its result rules out most items.
    begin, lacking = first - peak, now - sold.shape[1]
    around = slice(max(begin - lacking, 0), max(last + max(2 * peak, quarter) - lacking, 0))
    searched = _Sales.of(sold[:, around], exposure[:, around], lacking, period)
    fall = searched.steepest_fall(first - begin, last - begin, peak)
    then = searched.steady_rate(fall, peak)
    rows = then > TIMES_THE_QUIET * searched.rate(fall, fall + quarter)
    item, fall, then = item[rows], begin + fall[rows], then[rows]

    sales = _Sales.of(sold[rows], exposure[rows], lacking, period)
    again = np.minimum(fall + year, now)
    lately = sales.steady_rate(again, peak)
    after, year_before = (sales.by_quarter(start) for start in (fall, fall - year))
    ceilings = after * ratio(lately, then, 1).clip(1, MOST_GROWTH)[:, None]

    # A gap in supply looks like a fall too. But it seldom comes in two years, and sales that
    # resume stay level, where a season's climb to their peak.
    quiet = np.maximum(after, year_before)[:, :2].max(axis=1)
    quiet_sales = sales.periods_with(sales.sold, fall, fall + 2 * quarter)
    doubt = np.sqrt(ratio(np.minimum(SURE_OF_THE_QUIET, 2 * quarter), quiet_sales)).clip(1)
    found = np.minimum(then, lately) > TIMES_THE_QUIET * quiet * doubt
    found &= lately > TIMES_THE_RUN_UP * sales.rate(again - 2 * quarter, again - quarter)
    # Days without stock tell of no fall, and sales that have gone on since the day disprove it.
    found &= 2 * sales.periods_with(sales.exposure, fall, fall + quarter) >= quarter
    found &= sales.rate(again, np.full(len(item), now)) <= lately / 2
    day = next_day + np.rint((fall + year - now) * MEAN_DAYS[period]).astype(np.int64)
    return Falls(item, day, ceilings / MEAN_DAYS[period])[found]


@dataclass(frozen=True)
class _Sales:
    """Items by periods. Each method takes a column for each item."""

    sold: Floats
    exposure: Floats
    period: int

    @classmethod
    def of(cls, sold: Floats, exposure: Floats, lacking: int, period: int) -> "_Sales":
        """With so many empty periods put first."""
        grids = np.zeros((2, len(sold), lacking + sold.shape[1]))
        grids[0, :, lacking:], grids[1, :, lacking:] = sold, exposure
        return cls(grids[0], grids[1], period)

    @cached_property
    def so_far(self) -> Floats:
        """Sales and exposure, each summed over the periods before each column."""
        items, periods = self.sold.shape
        sums = np.zeros((2, items, periods + 1))
        for grid, summed in zip((self.sold, self.exposure), sums, strict=True):
            np.cumsum(grid, axis=1, out=summed[:, 1:])
        return sums

    def rate(self, start: Ints, stop: Ints) -> Floats:
        rows, width = np.arange(len(start)), self.sold.shape[1]
        before, through = (self.so_far[:, rows, edge.clip(0, width)] for edge in (start, stop))
        sold, exposure = through - before
        return ratio(sold, exposure)

    def by_quarter(self, start: Ints) -> Floats:
        """The rate in each of the QUIET_QUARTERS from a column on. 0 where nothing is known."""
        edges = [start + _periods(QUARTER, self.period) * n for n in range(QUIET_QUARTERS + 1)]
        return np.column_stack([self.rate(*pair) for pair in pairwise(edges)])

    def periods_with(self, grid: Floats, start: Ints, stop: Ints) -> Ints:
        column = np.arange(self.sold.shape[1])
        inside = (column >= start[:, None]) & (column < stop[:, None])
        return count_in_rows(inside & (grid > 0))

    def steady_rate(self, stop: Ints, periods: int) -> Floats:
        """Over so many periods before a column, without one-offs. 0 if few of them had a sale."""
        grain, columns = GRAINS[self.period], stop[:, None] - np.arange(periods, 0, -1)
        sold, exposure = (np.take_along_axis(g, columns, 1) for g in (self.sold, self.exposure))
        usual, _ = without_one_offs(sold, None, grain)
        enough = count_in_rows(exposure > 0).clip(grain.recurrences, 2 * grain.recurrences)
        recurs = count_in_rows(sold > 0) >= enough
        return ratio(usual.sum(axis=1), exposure.sum(axis=1)) * recurs

    def steepest_fall(self, first: int, last: int, peak: int) -> Ints:
        """The column in a range at which a step down explains the sales around it best.

        That is the Poisson likelihood of two rates against one, over a peak's length before it
        and twice that after it.
        """
        start, at, stop = (
            self.so_far[:, :, first + shift : last + 1 + shift] for shift in (-peak, 0, 2 * peak)
        )
        (early, early_days), (late, late_days) = at - start, stop - at
        high, low = ratio(early, early_days), ratio(late, late_days)
        gain, is_down = np.zeros(high.shape), high > low
        early, late, days = early[is_down], late[is_down], (early_days + late_days)[is_down]
        both = (early + late) / days
        gain[is_down] = early * np.log(high[is_down] / both) + scipy.special.xlogy(
            late, low[is_down] / both
        )
        best: Ints = first + gain.argmax(axis=1)
        return best


def _peak_periods(period: int) -> int:
    return max(_periods(PEAK, period), GRAINS[period].recurrences)


def _periods(days: int, period: int) -> int:
    return ceil(days / MEAN_DAYS[period])
