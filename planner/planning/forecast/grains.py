"""What differs in forecasting from daily, weekly and monthly sales. All counts are of periods."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from planner.planning.arrays import NEVER, Days, Ints
from planner.planning.history.feeds import Feeds, feed_starts
from planner.planning.inputs import Items, RunParameters
from planner.planning.periods import DAY, MEAN_DAYS, MONTH, WEEK, of_each


@dataclass(frozen=True)
class Grain:
    half_lives: tuple[float, ...]
    least_age: int  # of an item that the model plans or learns from, unless it is a new one
    alive: int  # an item with no sale in so long has stopped selling
    history: int  # the least that the model looks at, unless history_days is set
    penalty: float = 6  # on the model's parameters
    is_daily: bool = False
    bands: int = 6  # of items from steady to erratic, each of which is recalibrated on its own
    recurrences: int = 2  # a sale of a size that so many periods have reached is no one-off

    @property
    def novelty(self) -> float:
        """For how long after its launch an item counts as new."""
        return self.half_lives[-1]

    @property
    def memory(self) -> float:
        """The half-life of a sample's weight, since what a catalogue does changes too."""
        return 2 * self.half_lives[-1]


GRAINS = {
    DAY: Grain(
        (2, 7, 28, 90),
        least_age=28,
        alive=90,
        history=0,
        penalty=15,
        is_daily=True,
        bands=1,
        recurrences=3,
    ),
    WEEK: Grain((1, 3, 9, 27), least_age=8, alive=52, history=156),
    MONTH: Grain((1, 3, 9, 27), least_age=6, alive=24, history=72),
}


def least_ages(period: Ints) -> Ints:
    return of_each(period, {each: grain.least_age for each, grain in GRAINS.items()})


def launch_days(items: Items, feeds: Feeds) -> Days:
    """An item's first sale, if its location had long been selling others. Else NEVER."""
    head_start = least_ages(items.period) * of_each(items.period, MEAN_DAYS)
    is_launch = items.first_demand - feed_starts(items, feeds) >= head_start
    return np.where(is_launch, items.first_demand, NEVER)


def longest_history(period: int, parameters: RunParameters) -> int:
    """The most periods that the model looks at for any item."""
    return max(ceil(max(parameters.all_history_days) / MEAN_DAYS[period]), GRAINS[period].history)
