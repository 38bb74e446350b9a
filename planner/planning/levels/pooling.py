"""One fill rate over many items: each further unit goes where it serves most for its cost.

Each item's stock is cut into steps. A chunk adds up what its steps serve by their worth, which is
units served for the money; the chunks' sums give the least worth that is still needed; and each
item then takes its steps down to that worth.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import Columns, Floats, Ints, ratio
from planner.planning.levels.fill_rate import Shortfall
from planner.tally import Tally

LEAST_FILL_RATE = 0.5
STEPS = 48
GRADES, GRADES_IN_E = 8000, 100  # of worth: 1% apart, from e^-40 to e^40

Cutoff = tuple[int, float]
"""The lowest grade that is needed, and the share of its steps that is."""


@dataclass(frozen=True)
class Steps(Columns):
    floor: Floats  # the least reorder point of each item
    floor_unserved: Floats  # units a day
    size: Floats
    served: Floats  # units a day
    grade: Ints


@dataclass(frozen=True)
class Curve(Tally):
    """In millionths of a unit a day: whole numbers add up to the same in any order."""

    demand: float
    unserved: float  # with every item at its floor
    served: Floats  # by the steps of each grade

    def cutoff(self, fill_rate: float) -> Cutoff:
        needed = self.unserved - (1 - fill_rate) * self.demand
        if needed <= 0:
            return GRADES, 0
        from_the_best = np.cumsum(self.served[::-1])
        place = min(int(np.searchsorted(from_the_best, needed)), GRADES - 1)
        grade = GRADES - 1 - place
        return grade, 1 - max(from_the_best[place] - needed, 0) / max(self.served[grade], 1)


def lingering(rate: Floats, long_run: Floats) -> Floats:
    """How many times longer than usual a unit stays on the shelf, and so how much more it costs.

    Stock that is bought in a busy spell cannot be sent back. It sells while the spell fades, at a
    rate between today's and the long run's. A lull earns no discount, as the item may be dying.

    >>> lingering(rate=np.array([30.0, 10, 2]), long_run=np.array([10.0, 10, 10]))
    array([1.5, 1. , 1. ])
    """
    return np.maximum(ratio(rate, (rate + long_run) / 2, 1), 1)


def cut_into_steps(shortfall: Shortfall, daily_demand: Floats, cost: Floats) -> Steps:
    """`cost` is that of one unit of the shortfall's positions."""
    floor = shortfall.reorder_point(np.full(len(cost), 1 - LEAST_FILL_RATE))
    steps = np.arange(STEPS + 1)
    spare = np.maximum(shortfall.position[:, -1] - floor - STEPS, 0)[:, None]
    levels = floor[:, None] + steps + np.rint(spare * (steps / STEPS) ** 2)
    unserved = np.column_stack([shortfall.unserved(level) for level in levels.T])
    unserved *= daily_demand[:, None]
    size, served = np.diff(levels), np.maximum(-np.diff(unserved), 0)
    # A step cannot be taken without those below it.
    worth = np.minimum.accumulate(ratio(served, size * cost[:, None]), axis=1)
    grade = np.log(np.maximum(worth, 1e-300)) * GRADES_IN_E + GRADES / 2
    grade = np.where(served > 0, np.clip(grade, 1, GRADES - 1), 0)
    return Steps(floor, unserved[:, 0], size * (grade > 0), served, grade.astype(np.int64))


def curve(steps: Steps, daily_demand: Floats) -> Curve:
    """`daily_demand` is that of the whole pool, including items that need no steps."""
    served = np.bincount(steps.grade.ravel(), np.rint(steps.served.ravel() * 1e6), GRADES)
    demand, unserved = np.rint(daily_demand * 1e6).sum(), np.rint(steps.floor_unserved * 1e6).sum()
    return Curve(demand, unserved, served.astype(np.float64))


def cutoffs(parts: Iterable[Mapping[float, Curve]]) -> dict[float, Cutoff]:
    """For each service level that has a pool."""
    pools: dict[float, Curve] = {}
    for part in parts:
        for level, own in part.items():
            pools[level] = pools[level] + own if level in pools else own
    return {level: pool.cutoff(level) for level, pool in pools.items()}


def reorder_points(steps: Steps, cutoff: Cutoff) -> Floats:
    grade, share = cutoff
    taken = steps.size * np.where(steps.grade == grade, share, steps.grade > grade)
    return np.asarray(steps.floor + np.ceil(taken.sum(axis=1)))
