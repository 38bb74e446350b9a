"""What an item's past says about its coming demand."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.planning.arrays import (
    Columns,
    Days,
    Flags,
    Floats,
    Ints,
    count_in_rows,
    ratio,
    row_sums,
    tidy,
    weekly_sums,
)
from planner.planning.forecast.factors import CohortPast, PastFactors
from planner.planning.forecast.grains import GRAINS, Grain
from planner.planning.forecast.one_offs import LargestSales, without_one_offs
from planner.planning.history.daily import History
from planner.planning.periods import WEEK, Calendar

QUIET = 0.5  # the mean factor below which recent sales are doubted
LEAST_FACTOR = 0.1  # in the variance, which one sale on a nearly closed day would swamp
SALES_THAT_SHOW_A_PACK = 20
MOST_UNITS_IN_A_SALE = 1000
ITEMS_AT_ONCE = 1000  # whose grids stay in the processor's cache


@dataclass(frozen=True)
class Features(Columns):
    """Exponentially weighted, with a column for each half-life. Quantities are in `unit`s.

    All but `one_offs` are of usual sales, in which each one-off is cut down.
    """

    quantity: Floats  # in a period whose factor is 1
    occurrence: Floats  # the share of open periods with a sale
    dispersion: Floats  # variance over mean, at the two long half-lives
    age: Ints  # usable periods
    unit: Floats
    lately: Floats  # the mean learned factor, at the second half-life
    silence: Floats  # the sum of the factors since the last sale
    jumpiness: Floats  # about 1 if periods are independent, and less if demand comes in spells
    one_offs: Floats  # what was cut off, as a rate at the longest half-life
    since_launch: Floats  # periods. Infinite if it was on sale from the start.
    unit_cost: Floats  # of one of the user's units. NaN if it is not known, or nil.

    @property
    def order_size(self) -> Floats:
        return ratio(self.quantity[:, -1], self.occurrence[:, -1])

    @property
    def unit_worth(self) -> Floats:
        return self.unit * self.unit_cost

    def likely_dispersion(self, grain: Grain) -> Floats:
        """A few periods can be alike by chance, so one more is taken to differ by a whole sale."""
        weight = np.maximum(1 / np.maximum(self.age, 1) - 1 / grain.least_age, 0)
        return self.dispersion + (self.order_size * weight)[:, None]

    def is_new(self, grain: Grain) -> Flags:
        """It has been launched and has sold, but is too young to be judged by itself alone."""
        launched = np.isfinite(self.since_launch) & (self.order_size > 0)
        return launched & (self.age < grain.least_age)

    def counted_in(self, unit: Floats) -> "Features":
        scale = (self.unit / unit)[:, None]
        quantity, dispersion = self.quantity * scale, self.dispersion * scale
        one_offs = self.one_offs * scale[:, 0]
        return replace(self, quantity=quantity, dispersion=dispersion, one_offs=one_offs, unit=unit)


@dataclass(frozen=True)
class SalesSeen(Columns):
    """Over the history that the model looks at, in the user's units."""

    periods: Ints  # that had a sale
    units: Floats
    one_offs: Floats  # the units that the model sets aside
    largest: Floats  # the most in one period
    largest_on: Days  # the first day of that period

    @classmethod
    def of(cls, sold: Floats, largest: LargestSales, calendar: Calendar) -> "SalesSeen":
        day = calendar.edges[-2 - largest.periods_ago[:, 0]]
        one_offs, most = largest.cut_off.sum(axis=1), largest.quantity[:, 0]
        return cls(count_in_rows(sold > 0), tidy(row_sums(sold)), one_offs, most, day)


@dataclass(frozen=True)
class Traits(Columns):
    """What the model knows of each item, beside its sales."""

    seed: Ints
    unit_cost: Floats
    launch: Floats  # the column of its first sale. Minus infinity if it was on sale from the start.


@dataclass(frozen=True)
class Horizon(Columns):
    """The periods that are to be forecast."""

    periods: Floats
    exposure: Floats  # the sum of their factors
    learned: Floats  # their mean learned factor
    in_event: Floats  # the share of them that is

    @classmethod
    def flat(cls, periods: Floats) -> "Horizon":
        return cls(periods, periods, np.ones(len(periods)), np.zeros(len(periods)))


def decay(periods: int, grain: Grain) -> Floats:
    """The weight of each period at each half-life, the latest last."""
    # The floor keeps the weights out of the subnormal range, where arithmetic is very slow.
    weights: Floats = 0.5 ** (np.arange(periods)[::-1] / np.array(grain.half_lives)[:, None])
    return np.maximum(weights, 1e-100)


def features_after(
    sales: Floats, usable: Flags, grain: Grain, traits: Traits, factors: PastFactors | None = None
) -> tuple[Features, LargestSales]:
    """The features of the period after the last column, in the user's own units."""
    quantity, largest = without_one_offs(sales, None if factors is None else factors.whole, grain)
    weights, sold = decay(quantity.shape[1], grain), quantity > 0

    def weighted(values: NDArray[Any], half_lives: slice = slice(None)) -> Floats:
        # Row by row: a matrix product rounds differently with the number of rows in a chunk.
        return np.asarray(np.matvec(weights[half_lives], values.astype(np.float64, copy=False)))

    known = exposure = is_open = weighted(usable)
    squares, ones = quantity**2, np.ones(len(quantity))
    lately, silence = ones, sold[:, ::-1].argmax(axis=1) * 1.0
    if factors is not None:
        exposure = weighted(factors.whole * usable)
        is_open = weighted(usable & (factors.whole > 0))
        squares /= np.maximum(factors.whole, LEAST_FACTOR)
        lately = ratio(weighted(factors.learned * usable)[:, 1], known[:, 1], 1)
        silence = factors.whole.sum(axis=1, where=np.arange(sold.shape[1])[::-1] < silence[:, None])

    mean = ratio(weighted(quantity), exposure)
    occurrence = ratio(weighted(sold), is_open)
    squares = ratio(weighted(squares, slice(2, None)), exposure[:, 2:])
    dispersion = ratio(np.maximum(squares - mean[:, 2:] ** 2, 0), mean[:, 2:])
    # Days that were closed or out of season say little, so there the longer view stands in.
    doubt = np.maximum(1 - ratio(exposure, known * QUIET, 1), 0)
    for column in (2, 1, 0):
        for rate in (mean, occurrence):
            rate[:, column] += doubt[:, column] * (rate[:, column + 1] - rate[:, column])
    dispersion[:, 0] += doubt[:, 2] * (dispersion[:, 1] - dispersion[:, 0])

    variance = dispersion[:, 1] * mean[:, 3]
    if grain.is_daily:
        counted = usable if factors is None else factors.whole * usable
        weekly = _variance_by_week(quantity, counted, mean[:, 3], weights[3])
        jumpiness = ratio(variance, np.maximum(weekly, variance / WEEK), 1)
    else:
        level = quantity if factors is None else quantity / np.maximum(factors.whole, LEAST_FACTOR)
        pairs = usable & np.pad(usable[:, :-1], ((0, 0), (1, 0)))
        step = ratio(weighted(np.abs(np.diff(level, prepend=0)) * pairs), weighted(pairs))[:, 2]
        jumpiness = ratio(step**2 * np.pi / 4, variance, 1)
    cut_off = largest.cut_off * weights[-1, ::-1][largest.periods_ago]
    one_offs = ratio(cut_off.sum(axis=1), exposure[:, -1])
    features = Features(
        mean, occurrence, dispersion, count_in_rows(usable), ones, lately, silence, jumpiness,
        one_offs, sales.shape[1] - traits.launch, traits.unit_cost,
    )  # fmt: skip
    return features, largest


def _variance_by_week(
    quantity: Floats, exposure: NDArray[Any], mean: Floats, weights: Floats
) -> Floats:
    """A day's variance, as whole weeks imply it. Spells make it more than days show."""
    days = slice(quantity.shape[1] % WEEK, None)
    sold, known = weekly_sums(quantity[:, days]), weekly_sums(exposure[:, days])
    weights = weights[days][::WEEK].copy()
    return ratio(np.vecdot((sold - mean[:, None] * known) ** 2, weights), np.vecdot(known, weights))


def features_today(
    history: History, calendar: Calendar, traits: Traits, past: CohortPast
) -> tuple[Features, SalesSeen]:
    features, seen, grain = [], [], GRAINS[calendar.period]
    for first in range(0, max(len(history), 1), ITEMS_AT_ONCE):
        rows = slice(first, first + ITEMS_AT_ONCE)
        sales, usable = history.quantity[rows], history.usable[rows]
        found, largest = features_after(sales, usable, grain, traits[rows], past.of(rows))
        seen.append(sold := SalesSeen.of(sales, largest, calendar))
        features.append(found.counted_in(_own_unit(sales, sold, found)))
    return Features.joined(features), SalesSeen.joined(seen)


def _own_unit(quantity: Floats, sold: SalesSeen, features: Features) -> Floats:
    """The step in which an item sells: a piece, a case of 12, a tenth of a kilogram.

    Counting in it gives the same plan whatever unit the user's files are in.
    """
    step = np.ones(len(quantity))
    could_be_chance = sold.periods < SALES_THAT_SHOW_A_PACK
    is_whole = (quantity == np.rint(quantity)).all(axis=1)
    other = ~(is_whole & (could_be_chance | (quantity == 1).any(axis=1)))  # than in pieces
    millionths = np.rint(np.minimum(quantity[other], 1e12) * 1e6).astype(np.int64)
    common = np.gcd.reduce(millionths, axis=1)
    step[other] = np.gcd(common, np.where(could_be_chance[other], 10**6, 0)) / 1e6
    # A count varies at least as much as a Poisson one, so steadier demand needs a finer step.
    step /= np.maximum(np.floor(ratio(step, features.dispersion[:, -1]) + 1e-6), 1)
    return np.maximum(step, np.maximum(features.order_size / MOST_UNITS_IN_A_SALE, 1e-6))
