"""What a file's own values say about its forms. They always outrank what is remembered."""

import re
from contextlib import suppress
from datetime import date

import polars as pl

from planner.errors import Refusal
from planner.importing.formats.sheet import Sheet
from planner.importing.reader import Reading
from planner.importing.remembering.habits import Forms
from planner.importing.stores.periods import FEWEST_TELLING_DATES
from planner.importing.stores.signs import FEWEST_TELLING_ROWS
from planner.importing.values import calendar

_ORDERS: dict[calendar.Order, str] = {"day first": "%d/%m", "month first": "%m/%d"}
_UNREAD_DATE = r'"(.*)" is not a date of the form'
_OTHER_MARK = "is not a number with a decimal"


def proven(sheet: Sheet, reading: Reading) -> Forms:
    """Of a file that was read unaided, the forms that a later file may leave in doubt."""
    has_shown_mark = reading.decimal == "," or not sheet.favours_point
    forms = {
        "date_format": _proven_date_format(sheet, reading),
        "decimal": reading.decimal if has_shown_mark else None,
    }
    return {name: form for name, form in forms.items() if form}


def contradicted(forms: Forms, reading: Reading) -> list[str]:
    """The forms that do not fit a file which was read with them."""
    faults = reading.bad_rows.rows["fault"]
    found = []
    if (date_format := forms.get("date_format")) and (
        _has_other_dates(faults) or _has_swapped_years(date_format, reading)
    ):
        found.append("date_format")
    if "decimal" in forms and faults.str.contains(_OTHER_MARK, literal=True).any():
        found.append("decimal")
    if "period" in forms and not _are_apart(forms["period"], reading):
        found.append("period")
    return found


def in_effect(forms: Forms, reading: Reading, *, is_generic: bool) -> Forms:
    """Those that have a part in reading the file.

    A generic header is no reason to take rows for totals or for issues: they must look it.
    """
    how = " ".join(reading.how.values())
    holds = dict.fromkeys(forms, True)
    if date_format := forms.get("date_format"):
        holds["date_format"] = date_format in how
    if "period" in forms and is_generic:
        has_no_days = "whole months" in how or "%d" not in forms.get("date_format", "%d")
        is_telling = has_no_days or len(_days(reading, "date")) >= FEWEST_TELLING_DATES
        holds["period"] = forms["period"] != "day" and is_telling
    if "negative" in forms:
        holds["negative"] = _signs_hold(forms["negative"], reading, is_generic=is_generic)
    return {name: form for name, form in forms.items() if holds[name]}


def agree(one: str, other: str) -> bool:
    """17.02.26 and 17/02/2026 cannot be mistaken for each other's opposite."""
    return (re.findall("%.", one.lower()) or one) == (re.findall("%.", other.lower()) or other)


def _signs_hold(negative: str, reading: Reading, *, is_generic: bool) -> bool:
    quantity = reading.rows["quantity"].cast(pl.Float64)
    below, above = int((quantity < 0).sum()), int((quantity > 0).sum())
    if is_generic:
        return negative == "issues" and below > above and below >= FEWEST_TELLING_ROWS
    if negative == "issues" and above and below <= above:
        raise Refusal(
            f"{reading.bad_rows.file_name} has the header of a ledger whose sales were negative, "
            "but most of its rows are not negative. Nothing was imported.\n"
            "If only the negative rows are sales, pass --negative issues. "
            "If the positive ones are, pass --negative returns."
        )
    return True


def _proven_date_format(sheet: Sheet, reading: Reading) -> str | None:
    """A day after the 12th shows the order, and the first rows show how dates are spelled."""
    formats = set()
    for name, how in reading.how.items():
        for order, start in _ORDERS.items():
            if how.endswith(f"dates, {order}") and any(d.day > 12 for d in _days(reading, name)):
                formats |= {_spelled_like(each, start) for each in _samples(sheet, reading, name)}
    return formats.pop() if len(formats) == 1 else None


def _samples(sheet: Sheet, reading: Reading, name: str) -> list[str]:
    layout = reading.layout
    cells = list(layout.titles)
    if (place := layout.places.get(name)) is not None:
        cells = [row[place] for row in sheet.top[layout.row + 1 :] if place < len(row)]
    days = (re.sub(calendar.TIME, "", cell.strip()) for cell in cells)
    return [day for day in days if re.match(calendar.ALL_FIGURES, day)]


def _spelled_like(sample: str, start: str) -> str:
    year = "%Y" if sample[-4:].isdigit() else "%y"
    return f"{start}/{year}".replace("/", re.findall(r"\D+", sample)[0])


def _has_other_dates(faults: pl.Series) -> bool:
    cells = faults.str.extract(_UNREAD_DATE).drop_nulls().unique()
    days = (re.sub(calendar.TIME, "", cell) for cell in cells)
    return any(calendar.in_order(day, order) for day in days for order in _ORDERS)


def _has_swapped_years(date_format: str, reading: Reading) -> bool:
    """17/02/26 and 18/02/26 are a day apart, unless 17 and 18 are taken for the years."""
    if re.findall("%.", date_format) not in (["%y", "%m", "%d"], ["%d", "%m", "%y"]):
        return False
    days = _days(reading, *reading.rows.select(pl.col(pl.Date)).columns)
    with suppress(ValueError):  # there are no days, or one has no such counterpart
        swapped = [date(2000 + day.day, day.month, day.year % 100) for day in days]
        return max(swapped) - min(swapped) < max(days) - min(days)
    return False


def _are_apart(period: str, reading: Reading) -> bool:
    days = _days(reading, "date")
    if period == "week":
        return len({day.weekday() for day in days}) <= 1
    return period == "day" or len({day.replace(day=1) for day in days}) == len(days)


def _days(reading: Reading, *columns: str) -> set[date]:
    return {day for name in columns for day in reading.rows[name].drop_nulls().unique()}
