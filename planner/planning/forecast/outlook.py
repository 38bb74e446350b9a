"""What shapes the coming days of a chunk's items. It is kept small, and spelt out when needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from planner.planning.arrays import Days, Flags, Floats, Ints, item_days, totals
from planner.planning.forecast.events import Spans
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.features import Horizon
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.inputs import OwnForecasts
from planner.planning.periods import MEAN_DAYS, each_day, of_each

A_YEAR = 371  # in whole weeks
LEAST_EXPOSURE = 1e-6  # so that an item that is closed throughout still has a rate for afterwards


@dataclass(frozen=True)
class Cycle:
    """Learned factors of some items, which come round again: by weekday, or by season."""

    rows: Ints
    factors: Floats
    column: Ints  # of each coming day


@dataclass(frozen=True)
class Outlook:
    as_of: int
    reach: Ints  # for how many days each item's cycles count: a year, or as long as its orders last
    weekdays: Sequence[Cycle]
    seasons: Sequence[Cycle]
    falls: Falls
    events: Spans
    own: OwnForecasts
    timing_error: Floats  # of demand over the days to cover, as a share: see seasons.timing_error

    @property
    def is_flat(self) -> bool:
        learned = self.weekdays or self.seasons or len(self.falls)
        return not (learned or len(self.events) or len(self.own))

    def path(self, rate: Floats, learns: Flags) -> DemandPath:
        """Only the items that learn follow weekdays, seasons and falls."""
        if self.is_flat:
            return DemandPath.flat(rate)
        told = np.concatenate([self.events.last_day, self.own.last_day]) - self.as_of + 1
        days = min(FURTHEST_SHAPED, max(int(self.reach.max()), int(told.max(initial=0))))
        daily = self.learned(rate, learns, days)
        span, cell = self.events.cells(self.days(days))
        np.multiply.at(daily.ravel(), cell, self.events.factor[span])
        daily *= rate[:, None]
        cell, units, share = self.own_days(days)
        cells, place = np.unique(cell, return_inverse=True)
        daily.ravel()[cells] *= np.maximum(1 - totals(place, share, len(cells)), 0)
        np.add.at(daily.ravel(), cell, units)
        return DemandPath.of(daily, rate)

    def horizon(self, days: Floats, period: Ints) -> Horizon:
        """The days to cover as the model sees them: in periods, of which there is at least one."""
        length = of_each(period, MEAN_DAYS)
        days = np.maximum(days, length)
        if self.is_flat:
            return Horizon.flat(days / length)
        width, ones = min(ceil(days.max()), FURTHEST_SHAPED), np.ones(len(days))
        coming, blank = self.days(width), self.events[~self.events.given]
        cycles = self.cycles([*self.weekdays, *self.seasons], ones > 0, width)
        whole, learned = (
            DemandPath.of(cycles * spans.factors(len(days), coming), ones).mean(days)
            for spans in (self.events, blank)
        )
        touched = self.events.touch(len(days), coming).astype(np.float64)
        in_event = DemandPath.of(touched, np.zeros(len(days))).mean(days)
        return Horizon(
            days / length, np.maximum(whole, LEAST_EXPOSURE) * days / length, learned, in_event
        )

    def days(self, days: int) -> Days:
        return self.as_of + np.arange(days)

    def learned(self, rate: Floats, learns: Flags, days: int) -> Floats:
        """The factor of each item and day, before events."""
        grid = self.cycles([*self.weekdays, *self.seasons], learns, days)
        falls = self.falls[learns[self.falls.item]]
        grid[falls.item] *= falls.factors(rate, self.days(days))
        return grid

    def cycles(self, cycles: Sequence[Cycle], learns: Flags, days: int) -> Floats:
        grid = np.ones((len(learns), days))
        for cycle in cycles:
            rows = slice(None) if len(cycle.rows) == len(learns) else cycle.rows
            grid[rows] *= np.take(cycle.factors, cycle.column[:days], axis=1)
        grid[~learns] = 1
        grid[:, A_YEAR:][np.arange(A_YEAR, days) >= self.reach[:, None]] = 1
        return grid

    def own_days(self, days: int) -> tuple[Ints, Floats, Floats]:
        """Cell, units and share of the user's forecasts. The shortest row for a day counts."""
        own = self.own[np.lexsort((-self.own.day, self.own.last_day - self.own.day))]
        last = np.minimum(own.last_day, self.as_of + days - 1)
        row, day = each_day(np.maximum(own.day, self.as_of), last)
        _, first = np.unique(item_days(own.place[row], day), return_index=True)
        units = own.quantity / (own.last_day - own.day + 1)
        row, column = row[first], day[first] - self.as_of
        return own.item[row] * days + column, units[row], own.share[row]
