"""The ways of writing one date."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Literal

Order = Literal["day first", "month first", "year first"]

# What may follow a date. clock.py reads it.
TIME = (
    r"(?:T|,? +(?:at )?)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"\s*(?:[AaPp]\.?[Mm]\.?)?\s*[A-Z]{0,5}\s*(?:[-+][0-9]{1,2}(?::?[0-9]{2})?)?(?: [A-Z]{3,5})?$"
)
ALL_FIGURES = r"^([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})$"

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR = r"(?P<year>\d{4}|\d{2})"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAYS = {
    "year first": (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<year>\d{4})(?P<month>\d{2})(?P<day>\d{2})",
    ),
    "month by name": (
        rf"{_WEEKDAY}{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_WEEKDAY}{_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
    ),
}
_WHOLE_MONTHS = (
    r"(?P<year>\d{4})(?:[-/]|-?m)(?P<month>\d{1,2})",
    r"(?P<year>\d{4})(?P<month>\d{2})",
    r"(?P<month>\d{1,2})[-/.](?P<year>\d{4})",
    rf"{_NAME}[-/ ]?{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}",
)


def self_evident(text: str) -> tuple[date, str] | None:
    """A date that can be read in only one way, and the name of that way.

    >>> self_evident("13-Feb-26")
    (datetime.date(2026, 2, 13), 'month by name')
    """
    for form, patterns in _DAYS.items():
        if day := _matching(text, patterns):
            return day, form
    return None


def whole_month(text: str) -> date | None:
    """The first day of a month that is written with no day, as 2026-02 or Feb 26."""
    return _matching(text, _WHOLE_MONTHS)


def day_number(text: str) -> date | None:
    """What a spreadsheet holds for a date from 1982 to 2091, and shows if it loses its format.

    >>> day_number("46066.35")
    datetime.date(2026, 2, 13)
    """
    found = re.fullmatch(r"([3-6][0-9]{4})(?:[.,][0-9]+)?", text)
    return date(1899, 12, 30) + timedelta(int(found[1])) if found else None


def in_order(text: str, order: Order) -> date | None:
    """A date such as 1/2/26, whose parts are taken in the given order."""
    if not (found := re.match(ALL_FIGURES, text)):
        return None
    one, two, three = found.groups()
    parts = {
        "day first": (three, two, one),
        "month first": (three, one, two),
        "year first": (one, two, three),
    }
    return _date(*parts[order])


def in_format(text: str, date_format: str) -> date | None:
    """By a strptime format. The text may have lost its time already."""
    for attempt in (re.sub(r"[T, ]*%[HI].*", "", date_format), date_format):
        with suppress(ValueError):
            return datetime.strptime(text, attempt).date()  # noqa: DTZ007
    return None


def looks_like_date(text: str) -> bool:
    """Also true of a date that does not exist, so that it is reported and not passed over."""
    day = re.sub(TIME, "", text.strip())
    shaped = re.match(rf"{ALL_FIGURES}|\d{{4}}[-/.]\d\d?[-/.]\d\d?$", day)
    named = (self_evident(day) or (whole_month(day),))[0]
    return bool(shaped or (named and 1900 <= named.year <= 2199))


def _matching(text: str, patterns: tuple[str, ...]) -> date | None:
    for pattern in patterns:
        if found := re.fullmatch(pattern, text.lower(), re.ASCII):
            parts = found.groupdict()
            month = parts.get("month") or _month_called(parts["name"])
            return _date(parts["year"], month, parts.get("day", "1"))
    return None


def _month_called(name: str) -> int:
    return next((place for place, full in enumerate(_MONTHS, 1) if full.startswith(name)), 0)


def _date(year: str, month: str | int, day: str) -> date | None:
    century = 0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000  # as strptime has it
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None
