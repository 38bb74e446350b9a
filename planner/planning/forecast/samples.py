"""Past periods of items, each with the demand that followed: what the model learns from."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from planner.planning.arrays import Columns, Floats, Ints, count_in_rows, ratio
from planner.planning.forecast.factors import CohortPast, PastFactors
from planner.planning.forecast.features import Features, Horizon, Traits, features_after
from planner.planning.forecast.grains import GRAINS, Grain
from planner.planning.history.daily import History, Value
from planner.planning.periods import MEAN_DAYS, each_day

MOST_SAMPLES = 30_000
MOST_OF_NEW_ITEMS = 6_000  # of those samples, which are drawn apart, as new items may be few
BLOCK = 1000  # samples whose past days are held at once


@dataclass(frozen=True)
class Samples(Columns):
    features: Features
    horizon: Horizon
    outcome: Floats  # demand over the horizon, in the item's own unit
    ago: Ints  # periods since the horizon ended
    seed: Ints  # of its item
    lot: Floats  # uniform between 0 and 1: the lowest are kept
    jitter: Floats  # the same, for the probability integral transform


@dataclass(frozen=True)
class Strides:
    """Every how many periods an item is sampled."""

    settled: int
    new: int  # in its first periods after a launch

    @classmethod
    def among(cls, settled: int, new: int) -> "Strides":
        """In a catalogue with so many periods of each sort. Not all that are drawn are of use."""
        wanted = MOST_SAMPLES * 4 // 3
        return cls(max(1, ceil(settled / wanted)), max(1, ceil(new / MOST_OF_NEW_ITEMS)))


def draw(
    history: History,
    past: CohortPast,
    period: int,
    traits: Traits,
    unit: Floats,
    periods: Floats,
    strides: Strides,
) -> Samples:
    """Each item's codes decide its periods, which stay the same from one night to the next."""
    width, grain, seed = history.width, GRAINS[period], traits.seed
    first = np.rint(history.end / MEAN_DAYS[period]).astype(np.int64) - width + 1
    sold = history.quantity > 0
    after_a_sale = np.where(sold.any(axis=1), sold.argmax(axis=1), width) + 1
    settled = np.maximum(history.usable.argmax(axis=1) + grain.least_age, after_a_sale)
    horizon = np.maximum(np.rint(periods), 1).astype(np.int64)
    last = width - horizon
    last_as_new = np.where(traits.launch >= 0, np.minimum(settled - 1, last), -1)
    drawn = (
        _every(strides.settled, seed - first, settled, last),
        _every(strides.new, seed - first, after_a_sale, last_as_new),
    )
    item, column = np.concatenate(drawn, axis=1)

    def observe(block: slice) -> Samples:
        rows, at = item[block], column[block]
        features, ahead, outcome = _around(
            history[rows], past.of(rows), grain, traits[rows], at, horizon[rows]
        )
        lot = _scramble(seed[rows] + first[rows] + at)
        features, outcome = features.counted_in(unit[rows]), np.rint(outcome / unit[rows])
        ago = width - at - horizon[rows]
        shares = _share(lot), _share(_scramble(lot))
        # Demand that never varies is not forecast.
        varies = (features.age >= grain.least_age) & (features.dispersion[:, -1] > 1e-6)
        return Samples(features, ahead, outcome, ago, seed[rows], *shares)[
            (varies | features.is_new(grain))
            & (features.silence < grain.alive)
            & (2 * ahead.periods >= horizon[rows])
            & (ahead.exposure > 0)
        ]

    blocks = range(0, max(len(item), 1), BLOCK)
    return Samples.joined([observe(slice(at, at + BLOCK)) for at in blocks])


def _every(stride: int, phase: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """The row and the column of each cell in a row's range that is in step with its phase."""
    phase = phase % stride
    row, step = each_day(-((phase - first) // stride), (last - phase) // stride)
    return row, phase[row] + step * stride


def _around(
    history: History,
    factors: PastFactors | None,
    grain: Grain,
    traits: Traits,
    column: Ints,
    periods: Ints,
) -> tuple[Features, Horizon, Floats]:
    """What was known before each row's column, and the periods and the sales from there on."""
    ahead = history.within(history.width - column) & history.usable
    ahead &= ~history.within(history.width - column - periods)
    horizon = Horizon.flat(count_in_rows(ahead).astype(np.float64))
    if factors is not None:
        whole, learned, in_event = ((grid * ahead).sum(axis=1) for grid in vars(factors).values())
        known = horizon.periods
        horizon = Horizon(known, whole, ratio(learned, known), ratio(in_event, known))
        factors = PastFactors(*(_before(grid, column) for grid in vars(factors).values()))
    quantity, usable = _before(history.quantity, column), _before(history.usable, column)
    traits = replace(traits, launch=traits.launch + history.width - column)
    features, _ = features_after(quantity, usable, grain, traits, factors)
    return features, horizon, np.vecdot(history.quantity, ahead)


def _before(grid: NDArray[Value], column: Ints) -> NDArray[Value]:
    """Each row moved to the right, until the cell before its column is the last."""
    rows, width = grid.shape
    padded = np.zeros((rows, 2 * width), grid.dtype)
    padded[:, width:] = grid
    return np.asarray(sliding_window_view(padded, width, axis=1)[np.arange(rows), column])


def keep_lowest(parts: list[Samples]) -> Samples:
    """In an order that depends on neither rows nor chunks."""
    samples = Samples.joined(parts)
    return samples[np.argsort(samples.lot)[:MOST_SAMPLES]]


def _scramble(number: Ints) -> Ints:
    """The finishing steps of the SplitMix64 generator."""
    bits = number.astype(np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits.astype(np.int64)


def _share(bits: Ints) -> Floats:
    return bits / 2.0**64 + 0.5
