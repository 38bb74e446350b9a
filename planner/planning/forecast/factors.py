"""Demand is an item's usual rate times a factor for each day: weekday x events x season."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np

from planner.lazy import cached_property
from planner.planning.arrays import Columns, Days, Flags, Floats, Ints
from planner.planning.forecast import event_evidence, falls, seasons, weekdays
from planner.planning.forecast.buckets import Buckets
from planner.planning.forecast.events import Events
from planner.planning.forecast.learned_events import Evidence
from planner.planning.forecast.schedule import NOT_LEARNED
from planner.planning.forecast.seasons import Seasons
from planner.planning.forecast.weekdays import ByLocation
from planner.planning.history.daily import Cohort
from planner.planning.periods import DAY, MEAN_DAYS, MONTH, PERIOD_NAMES, Calendar


@dataclass(frozen=True)
class Patterns:
    """What the catalogue's items share. Each is learned with those above it taken out."""

    buckets: Mapping[int, Buckets]  # for each kind of period that there are sales of
    event_names: tuple[str, ...]
    weekdays: ByLocation = field(default_factory=dict)
    events: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # sums for each name
    seasons: Mapping[int, Seasons] = field(default_factory=dict)

    def holidays(self, as_of: int) -> dict[str, Any]:
        """As JSON, the coming holidays that the seasons follow, for each kind of period."""
        return {
            PERIOD_NAMES[period]: own.alignment.record(as_of)
            for period, own in self.seasons.items()
            if own.alignment
        }


@dataclass(frozen=True)
class PastFactors(Columns):
    """For each item and period."""

    whole: Floats
    learned: Floats  # without the factors that the user gave, which the model does not question
    in_event: Flags

    @classmethod
    def without_events(cls, learned: Floats) -> "PastFactors":
        return cls(learned, learned, np.zeros(learned.shape, dtype=bool))


@dataclass(frozen=True)
class CohortPast:
    """The past factors of a cohort's items. Those that have none may share the first row."""

    factors: PastFactors
    row: Ints | None = None  # of each item. None if all have their own.

    def of(self, rows: Ints | slice) -> PastFactors | None:
        """None if all their factors are 1, which is quicker to work with."""
        if self.row is None:
            return self.factors[rows]
        return self.factors[self.row[rows]] if self.row[rows].any() else None

    def without_closed(self, quantity: Floats) -> Floats:
        """A grid of sales, without those of the periods whose factor is 0."""
        if (is_open := self.factors.whole > 0).all():
            return quantity
        return quantity * (is_open if self.row is None else is_open[self.row])


@dataclass(frozen=True)
class WeekdaysSeen:
    location_id: Ints
    evidence: Floats
    is_first_hand: Flags  # a sum, or a replaced SKU, only repeats the sales of other rows


@dataclass(frozen=True)
class Seen:
    """What earlier passes have found in a cohort's sales."""

    weekdays: WeekdaysSeen | None = None  # only daily sales have any
    events: Evidence | None = None  # only if any factor is to be learned


@dataclass(frozen=True)
class CohortFactors:
    """Each part is worked out when it is first needed. None stands for factors that are all 1."""

    cohort: Cohort
    patterns: Patterns
    seen: Seen
    events: Events  # of the whole chunk

    def look_at_weekdays(self) -> Seen:
        if self.cohort.calendar.period != DAY:
            return self.seen
        ordinary = ~self.events.touch(self.cohort.rows, self.cohort.calendar.days[-weekdays.DAYS :])
        found = weekdays.evidence(self.cohort.history, ordinary)
        return Seen(
            WeekdaysSeen(
                self.cohort.inputs.items.location_id,
                found,
                self.events.network.is_first_hand[self.cohort.rows],
            )
        )

    @cached_property
    def by_weekday(self) -> Floats | None:
        if not (seen := self.seen.weekdays):
            return None
        found = weekdays.of_items(seen.location_id, seen.evidence, self.patterns.weekdays)
        return found if (found != 1).any() else None

    def look_at_events(self) -> Seen:
        if not (self._buckets and (self.events.spans.name != NOT_LEARNED).any()):
            return self.seen
        found = event_evidence.evidence(self.cohort, self.events, self._buckets, self._exposure)
        return Seen(self.seen.weekdays, found)

    @cached_property
    def past_events(self) -> Floats | None:
        events = self.events
        return self._by_period(events, self.cohort.calendar) if len(events.spans) else None

    @cached_property
    def season_sales(self) -> seasons.Sales:
        assert self._buckets
        exposure = self._exposure if self.past_events is None else self._exposure * self.past_events
        grids = self.cohort.history.quantity * (exposure > 0), exposure
        sold, known = (self._buckets.add_up(grid, self.cohort.calendar) for grid in grids)
        return seasons.sales_of(self.cohort.inputs.items, sold, known, self._buckets)

    def by_season(self, wanted: Flags) -> Floats | None:
        """For each bucket, with a column of ones after the last for any day beyond them."""
        learned = self.patterns.seasons.get(self.cohort.calendar.period)
        if not (learned and wanted.any()):
            return None
        own = self.season_sales if learned.needs_own_sales else None
        factors = learned.factors(self.cohort.inputs.items.category_key, own)
        factors[~wanted] = 1
        return np.pad(factors, ((0, 0), (0, 1)), constant_values=1)

    def season_columns(self, days: Days) -> Days:
        if not self._buckets:
            return np.full(len(days), -1)
        return np.clip(self._buckets.calendar.column(days), -1, self._buckets.calendar.width)

    def past(self, season: Floats | None, width: int) -> CohortPast:
        """Of the last so many periods."""
        calendar = self.cohort.calendar.last(width)
        if season is None and self.past_events is None and calendar.period != MONTH:
            return self._past_weekdays(calendar)
        learned = self._without_events(calendar)
        if season is not None:
            learned *= self._of_season(season, calendar)
        if self.past_events is None:
            return CohortPast(PastFactors.without_events(learned))
        blank = self.events.only(~self.events.spans.given)
        touched = self.events.touch(self.cohort.rows, calendar.days)
        factors = PastFactors(
            whole=learned * self.past_events[:, -width:],
            learned=learned * self._by_period(blank, calendar),
            in_event=calendar.mean_by_period(touched) > 0,
        )
        return CohortPast(factors)

    def _past_weekdays(self, calendar: Calendar) -> CohortPast:
        """Most items have no pattern, or that of their location."""
        patterns, row = np.ones((1, 7)), np.zeros(len(self.cohort.rows), np.int64)
        if self.by_weekday is not None:
            varies = (self.by_weekday != 1).any(axis=1)
            distinct, which = np.unique(self.by_weekday[varies], axis=0, return_inverse=True)
            patterns, row[varies] = np.concatenate([patterns, distinct]), which + 1
        learned = patterns.take(calendar.edges[:-1] % 7, axis=1)
        return CohortPast(PastFactors.without_events(learned), row)

    def find_falls(self, season: Floats | None, wanted: Flags) -> falls.Falls:
        """Those that the other factors do not account for. Items are rows of the chunk."""
        period, history = self.cohort.calendar.period, self.cohort.history
        width = min(ceil(falls.DAYS_LOOKED_AT / MEAN_DAYS[period]) + 1, history.width)
        history, calendar = history.last(width), self.cohort.calendar.last(width)
        rows = np.flatnonzero(wanted & falls.may_be_at_a_peak(history.quantity, period))

        def among(rows: Ints) -> falls.Falls:
            exposure = self._without_events(calendar, rows) * history.usable[rows]
            if season is not None:
                exposure *= self._of_season(season[rows], calendar)
            if self.past_events is not None:
                exposure *= self.past_events[rows, -width:]
            sold, next_day = history.quantity[rows] * (exposure > 0), int(calendar.edges[-1])
            return falls.find_falls(self.cohort.rows[rows], sold, exposure, period, next_day)

        blocks = np.array_split(rows, len(rows) // falls.ITEMS_AT_ONCE + 1)
        return falls.Falls.joined([among(block) for block in blocks])

    def _of_season(self, season: Floats, calendar: Calendar) -> Floats:
        return season[:, self.season_columns(calendar.edges[:-1] + calendar.lengths // 2)]

    @property
    def _buckets(self) -> Buckets | None:
        return self.patterns.buckets.get(self.cohort.calendar.period)

    @cached_property
    def _exposure(self) -> Floats:
        exposure = self._without_events(self.cohort.calendar)
        exposure *= self.cohort.history.usable
        return exposure

    def _without_events(self, calendar: Calendar, rows: Ints | slice = slice(None)) -> Floats:
        """A weekday's factor, or a month's length over the mean."""
        if self.by_weekday is not None:
            return np.take(self.by_weekday[rows], calendar.days % 7, axis=1)
        items = len(self.cohort.rows[rows])
        return np.tile(calendar.lengths / MEAN_DAYS[calendar.period], (items, 1))

    def _by_period(self, events: Events, calendar: Calendar) -> Floats:
        return calendar.mean_by_period(events.factors(self.cohort.rows, calendar.days))
