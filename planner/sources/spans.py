"""Stretches of days."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY = timedelta(1)
MOST_SPANS = 20


class Span(NamedTuple):
    first: date
    last: date

    def has(self, day: date) -> bool:
        return self.first <= day <= self.last

    def moments(self, zone: ZoneInfo) -> tuple[datetime, datetime]:
        """When it begins, and when the day after it does, in UTC."""
        start, end = (datetime.combine(day, time(), zone) for day in (self.first, self.last + DAY))
        return start.astimezone(UTC), end.astimezone(UTC)


EVERY_DAY = Span(date(1900, 1, 2), date(2199, 12, 30))


def spans_of(days: Iterable[date], most: int = MOST_SPANS) -> list[Span]:
    """They cover the days. If that would take too many, the shortest gaps are covered too.

    >>> days = [date(2026, 3, day) for day in (1, 2, 4, 20)]
    >>> [(first.day, last.day) for first, last in spans_of(days, most=2)]
    [(1, 4), (20, 20)]
    """
    if not (ordered := sorted(set(days))):
        return []
    gaps = [(before, after) for before, after in pairwise(ordered) if after - before > DAY]
    widest = sorted(sorted(gaps, key=lambda gap: gap[0] - gap[1])[: most - 1])
    firsts = [ordered[0], *(after for _, after in widest)]
    lasts = [*(before for before, _ in widest), ordered[-1]]
    return [Span(*ends) for ends in zip(firsts, lasts, strict=True)]
