"""What shapes the coming days of a chunk's items. It is kept small, and spelt out when needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from planner.planning.arrays import Days, Flags, Floats, Ints, item_days, totals
from planner.planning.flows import Network
from planner.planning.forecast.events import Events
from planner.planning.forecast.falls import Falls
from planner.planning.forecast.features import Horizon
from planner.planning.forecast.lives import Lives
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
class Rates:
    """Of the sales in each item's history, for a day with no factor."""

    usual: Floats
    learns: Flags  # only these follow weekdays, seasons and falls


@dataclass(frozen=True)
class Expected:
    rates: Rates
    usual: Floats  # own sales on a day with no factor, for as long as the item is on sale
    own: DemandPath  # of what sells under each item's own code, at its own location
    path: DemandPath  # its own plus that of its sources


@dataclass(frozen=True)
class Outlook:
    as_of: int
    reach: Ints  # for how many days each item's cycles count: a year, or as long as its orders last
    weekdays: Sequence[Cycle]
    seasons: Sequence[Cycle]
    falls: Falls
    events: Events
    own: OwnForecasts
    timing_error: Floats  # of demand over the days to cover, as a share: see seasons.timing_error
    network: Network
    lives: Lives

    @property
    def is_flat(self) -> bool:
        learned = self.weekdays or self.seasons or len(self.falls)
        told = len(self.events.spans) or len(self.own) or self.lives.shapes_days(self.as_of)
        return not (learned or told)

    def has_own_forecast(self, above_zero: bool = False) -> Flags:
        """The items that the user has forecast or likened to another, or any of whose sources."""
        counts = self.own.quantity > 0 if above_zero else np.ones(len(self.own))
        is_told = totals(self.own.item, counts, len(self.reach)) > 0
        is_told[self.lives.borrowers] = True
        return self.network.passed_on(is_told)

    def expected(self, rates: Rates) -> Expected:
        """Linked demand is made here and only here, as a sum."""
        usual = self._own_part(rates.usual)
        own = DemandPath.flat(usual) if self.is_flat else self._own_path(rates, usual)
        return Expected(rates, usual, own, own.passed_on(self.network.demand))

    def _own_path(self, rates: Rates, usual: Floats) -> DemandPath:
        lives = self.lives
        told = self.events.spans.last_day, self.own.last_day, lives.last_day[lives.ends]
        furthest = np.concatenate([*told, lives.first_day]).max(initial=0) - self.as_of + 1
        daily = self.by_itself(rates, min(FURTHEST_SHAPED, max(self.reach.max(), furthest)))
        self._overwrite_by_own_forecasts(daily)
        lives.end_sales(daily, self.days(daily.shape[1]))
        return DemandPath.of(daily, np.where(lives.ends, 0, usual))

    def by_itself(self, rates: Rates, days: int) -> Floats:
        """A grid of own sales as the planner expects them, without the user's forecasts."""
        return self.while_on_sale(self.in_events(self.own_sales(rates, self.learned(rates, days))))

    def while_on_sale(self, daily: Floats) -> Floats:
        """A grid of own sales, without those before a launch or after a last day."""
        if not self.lives.shapes_days(self.as_of):
            return daily
        daily, days = daily.copy(), self.days(daily.shape[1])
        self.lives.start_sales(daily, days)
        self.lives.end_sales(daily, days)
        return daily

    def _own_part(self, of_histories: Floats) -> Floats:
        return self.lives.with_borrowed(self.network.own_part(of_histories), of_histories)

    def own_sales(self, rates: Rates, factors: Floats) -> Floats:
        """From a grid of factors for each history, which it uses up, to one of units by code."""
        factors *= rates.usual[:, None]
        return self._own_part(factors)

    def in_events(self, daily: Floats) -> Floats:
        """A grid of own sales, with their events."""
        if not len(self.events.spans):
            return daily
        return daily * self.events.own_factors(np.arange(len(daily)), self.days(daily.shape[1]))

    def horizon(self, days: Floats, period: Ints) -> Horizon:
        """The days to cover as the model sees them: in periods, of which there is at least one."""
        length = of_each(period, MEAN_DAYS)
        days = np.maximum(days, length)
        if not (self.weekdays or self.seasons or len(self.events.spans)):
            return Horizon.flat(days / length)
        width, ones = min(ceil(days.max()), FURTHEST_SHAPED), np.ones(len(days))
        rows, coming = np.arange(len(days)), self.days(width)
        blank = self.events.only(~self.events.spans.given)
        cycles = self.cycles([*self.weekdays, *self.seasons], ones > 0, width)
        whole, learned = (
            DemandPath.of(cycles * events.factors(rows, coming), ones).mean(days)
            for events in (self.events, blank)
        )
        touched = self.events.touch(rows, coming).astype(np.float64)
        in_event = DemandPath.of(touched, np.zeros(len(days))).mean(days)
        return Horizon(
            days / length, np.maximum(whole, LEAST_EXPOSURE) * days / length, learned, in_event
        )

    def days(self, days: int) -> Days:
        return self.as_of + np.arange(days)

    def learned(self, rates: Rates, days: int) -> Floats:
        """The factor of each history and day, before events."""
        grid = self.cycles([*self.weekdays, *self.seasons], rates.learns, days)
        falls = self.falls[rates.learns[self.falls.item]]
        grid[falls.item] *= falls.factors(rates.usual, self.days(days))
        return grid

    def cycles(self, cycles: Sequence[Cycle], learns: Flags, days: int) -> Floats:
        grid = np.ones((len(learns), days))
        for cycle in cycles:
            factors = np.take(cycle.factors, cycle.column[:days], axis=1)
            grid[slice(None) if len(cycle.rows) == len(learns) else cycle.rows] *= factors
        grid[~learns] = 1
        grid[:, A_YEAR:][np.arange(A_YEAR, days) >= self.reach[:, None]] = 1
        return grid

    def _overwrite_by_own_forecasts(self, daily: Floats) -> None:
        """The shortest row for a day counts. A successor's stands for the SKUs it replaces too."""
        if not len(self.own):
            return
        own = self.own[np.lexsort((-self.own.day, self.own.last_day - self.own.day))]
        last = np.minimum(own.last_day, self.as_of + daily.shape[1] - 1)
        row, day = each_day(np.maximum(own.day, self.as_of), last)
        _, first = np.unique(item_days(own.place[row], day), return_index=True)
        row, column = row[first], day[first] - self.as_of
        told, successors = np.zeros(daily.shape, dtype=bool), self.network.successors
        told[own.item[row], column] = True
        np.logical_or.at(told, successors.item, told[successors.target])
        daily[told] = 0
        units = own.quantity / (own.last_day - own.day + 1)
        np.add.at(daily, (own.item[row], column), units[row])
