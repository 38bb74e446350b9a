"""Line the weeks around a moving holiday up by the holiday, and not by the date.

Sales near a holiday are split in two. What the weeks on either side would lead one to expect stays
with the date. What stands out from that, up or down, moves with the holiday.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from planner.calendars.countries import MovingDay
from planner.planning.arrays import Floats, Ints, day_number, ratio
from planner.planning.forecast.buckets import Buckets, in_ticks
from planner.planning.periods import MONTH, WEEK

NEIGHBOURS = {WEEK: 2, MONTH: 1}  # the buckets on each side of a holiday that show the season


@dataclass(frozen=True)
class Alignment:
    """A row for each bucket that lies near a holiday. One near two goes with the nearer."""

    holidays: tuple[MovingDay, ...]
    buckets: Buckets
    bucket: Ints  # in order, so those of the past come first
    holiday: Ints
    turn: Ints  # which of that holiday's dates it is near
    weeks_after: Floats  # that date. A month is too coarse to tell, and has 0.
    share: Floats  # a month's part of the run-up to that date. 1 for a week.

    @classmethod
    def of(cls, holidays: Sequence[MovingDay], buckets: Buckets) -> "Alignment | None":
        """None if no holiday moves by enough to show in such buckets."""
        calendar = buckets.calendar
        if calendar.period == MONTH:
            holidays = [each for each in holidays if days_moved(each.dates) >= WEEK]
        turns = [
            (number, turn, day_number(day), each.days_before, each.days_after)
            for number, each in enumerate(holidays)
            for turn, day in enumerate(each.dates)
        ]
        if not turns:
            return None
        holiday, turn, day, before, after = np.array(turns).T[:, :, None]
        # The grids have a row for each turn of each holiday, and a column for each bucket.
        if calendar.period == MONTH:
            run_up = _closeness(calendar.days - day, before, 0) / (before / 2 + 1)
            near = share = calendar.mean_by_period(run_up) * calendar.lengths
            days_after = np.zeros(near.shape)
        else:
            days_after = calendar.edges[:-1] + WEEK // 2 - day
            near, share = _closeness(days_after, before, after), np.ones(days_after.shape)
        bucket = np.flatnonzero(near.any(axis=0))
        row = near[:, bucket].argmax(axis=0)
        return cls(
            tuple(holidays), buckets, bucket, holiday[row, 0], turn[row, 0],
            days_after[row, bucket] / WEEK, share[row, bucket],
        )  # fmt: skip

    @property
    def past(self) -> Ints:
        return self.bucket[self.bucket < self.buckets.past]

    def without(self, holiday: MovingDay) -> "Alignment | None":
        return Alignment.of([each for each in self.holidays if each != holiday], self.buckets)

    def can_be_judged(self, holiday: MovingDay) -> bool:
        """Whether it has moved so far within the history that the sales can tell the two apart."""
        first, stop = self.buckets.calendar.edges[[0, self.buckets.past]]
        return days_moved([day for day in holiday.dates if first <= day_number(day) < stop]) >= WEEK

    def record(self, as_of: int) -> list[dict[str, str | int]]:
        """As JSON, the holidays that are not over yet, with the first day that each may affect."""
        return [
            {"name": each.name, "day": day, "first_day": day - each.days_before}
            for each in self.holidays
            for day in map(day_number, each.dates)
            if day + each.days_after >= as_of
        ]

    def apart(self) -> tuple[Ints, Floats]:
        """Past rows by all rows: the turns between them, and how far off the same week they are.

        Rows of different holidays count as 0 turns apart, as do those of one turn.
        """
        past = slice(len(self.past))
        same = self.holiday[past, None] == self.holiday
        turns = np.abs(self.turn[past, None] - self.turn) * same
        return turns, np.abs(self.weeks_after[past, None] - self.weeks_after)

    def without_holidays(self, sold: Floats, expected: Floats) -> Floats:
        """What would have sold with no holiday. All three are groups by past buckets."""
        past, neighbours = self.past, NEIGHBOURS[self.buckets.calendar.period]
        ordinary = np.setdiff1d(np.arange(self.buckets.past), past)
        following = np.searchsorted(ordinary, past)

        def side(steps: Ints) -> tuple[Floats, Floats]:
            """How sales went in the nearest ordinary buckets, and where those lie."""
            bucket = ordinary[np.clip(following[:, None] + steps, 0, len(ordinary) - 1)]
            sums = (grid[:, bucket].sum(axis=2) for grid in (sold, expected))
            return _log_ratio(*sums), bucket.mean(axis=1)

        earlier, start = side(np.arange(-neighbours, 0))
        later, end = side(np.arange(neighbours))
        between = earlier + (later - earlier) * ratio(past - start, end - start).clip(0, 1)
        # One side may be a peak of its own, as Christmas is before Lunar New Year. So the line
        # between the sides is followed only as far as the bucket's own sales bear it out.
        calmer = np.where(np.abs(earlier) < np.abs(later), earlier, later)
        own = _log_ratio(sold[:, past], expected[:, past])
        level = np.clip(between, np.minimum(own, calmer), np.maximum(own, calmer))
        plain = sold.copy()
        plain[:, past] = in_ticks(expected[:, past] * np.exp(level))
        return plain


def days_moved(dates: Sequence[date]) -> int:
    """The most days by which a holiday differs from one year to another.

    >>> days_moved([date(2024, 3, 31), date(2025, 4, 20), date(2026, 4, 5)])
    20
    """
    in_the_year = [(day - date(day.year, 3, 1)).days for day in dates]  # so leap days do not count
    return max(in_the_year, default=0) - min(in_the_year, default=0)


def _closeness(days_after: Ints, before: Ints, after: Ints | int) -> Floats:
    """1 on the holiday, falling to 0 just beyond the days before and after it that it reaches."""
    reach = np.where(days_after < 0, before, after) + 1
    closeness: Floats = np.maximum(1 - np.abs(days_after) / reach, 0)
    return closeness


def _log_ratio(sold: Floats, expected: Floats) -> Floats:
    logs: Floats = np.log((sold + 1) / (expected + 1))
    return logs
