"""Where a value lies along an axis, and which values get a label."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from planner.planning.arrays import as_date
from planner.presenting.words import figure

TICKS = 5  # at most, so that labels stay apart on a phone
DAY_STEPS = (1, 2, 7, 14)
MONTH_STEPS = (1, 2, 3, 6, 12)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: dict[float, str]

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / (self.high - self.low), 3)


def number_axis(
    low: float, high: float, label: Callable[[float], str] = figure, *, whole: bool = False
) -> Axis:
    """From a round number at or below `low` to one at or above `high`.

    >>> list(number_axis(0, 130).ticks.values())
    ['0', '50', '100', '150']
    """
    high = high if high > low else low + 1
    least = max((high - low) / TICKS, 1 if whole else 1e-6)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= least * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    ticks = [round(step * place, 12) for place in range(first, max(last, first + 1) + 1)]
    return Axis(ticks[0], ticks[-1], {tick: label(tick) for tick in ticks})


def date_axis(first: float, last: float) -> Axis:
    """For day numbers. Labels fall on the first of a month, or on Mondays in a short span."""
    days = range(math.ceil(first), math.floor(last) + 1)
    for step in DAY_STEPS:
        if len(days) <= step * TICKS:
            ticks = [day for day in days if not (as_date(day).toordinal() - 1) % step]
            return Axis(first, last, {d: f"{as_date(d).day} {as_date(d):%b}" for d in ticks})
    firsts = [day for day in days if as_date(day).day == 1]
    months = next((step for step in MONTH_STEPS if len(firsts) <= step * (TICKS + 1)), 12)
    ticks = [day for day in firsts if not (as_date(day).month - 1) % months]
    ticks = ticks[:: math.ceil(len(ticks) / (TICKS + 1))]
    return Axis(first, last, {day: _month(as_date(day)) for day in ticks})


def month_number(day: date) -> int:
    """For charts in which each month is one unit wide."""
    return 12 * day.year + day.month - 1


def month_in_words(number: float) -> str:
    """
    >>> month_in_words(month_number(date(2026, 3, 17)))
    'Mar 2026'
    """
    return f"{_first_of(round(number)):%b %Y}"


def month_axis(first: int, last: int) -> Axis:
    """For month numbers, with room for a bar at each.

    >>> list(month_axis(12 * 2025 + 10, 12 * 2026 + 1).ticks.values())
    ['Nov', 'Dec', '2026', 'Feb']
    """
    months = range(first, last + 1)
    step = next((step for step in MONTH_STEPS if len(months) <= step * (TICKS + 1)), 12)
    ticks = [month for month in months if not month % step]
    ticks = ticks[:: math.ceil(len(ticks) / (TICKS + 1))]
    return Axis(first - 0.5, last + 0.5, {month: _month(_first_of(month)) for month in ticks})


def _first_of(month: int) -> date:
    return date(month // 12, month % 12 + 1, 1)


def _month(first: date) -> str:
    return str(first.year) if first.month == 1 else f"{first:%b}"


def short(value: float) -> str:
    """A label that fits beside a chart.

    >>> short(2500), short(150_000), short(2_500_000)
    ('2,500', '150k', '2.5M')
    """
    for size, unit, letter in ((1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e4, 1e3, "k")):
        if abs(value) >= size:
            return f"{figure(value / unit)}{letter}"
    return figure(value)
