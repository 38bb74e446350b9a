"""Excel sheets in which users' text stays text."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from planner.errors import Refusal
from planner.presenting.rows import FORMULA_STARTS, Rows, as_text
from planner.presenting.words import money

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DATE = "yyyy-mm-dd"
DATE_FORMATS = {date: DATE, datetime: f"{DATE} hh:mm:ss"}
# Beyond these, xlsxwriter drops what it is given without a word, and Excel rounds.
MOST_ROWS, MOST_CHARACTERS, MOST_DIGITS, FIRST_YEAR = 1_048_576, 32_767, 15, 1900
STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "caution": {"bg_color": "#FDF3DC"},
    "heading": {"bold": True, "bottom": 1},
    "total": {"bold": True, "top": 1},
}


class Column(NamedTuple):
    heading: str
    width: int
    numbers: str = "General"


def money_format(currency: str, decimals: str = "00") -> str:
    sign = "".join(f"\\{letter}" for letter in money(0, currency, 0).removesuffix("0"))
    return f"{sign}#,##0.{decimals}"


class Sheet:
    def __init__(self, workbook: Workbook, name: str, columns: Mapping[str, Column]) -> None:
        self._cells, self._columns, self._row = workbook.add_worksheet(name), columns, 0
        self._formats = {
            (style, field): workbook.add_format(looks | {"num_format": column.numbers})
            for style, looks in STYLES.items()
            for field, column in columns.items()
        }
        # Such text would otherwise turn into a formula as soon as its cell is edited.
        self._quoted = workbook.add_format({"quote_prefix": True})
        for place, column in enumerate(columns.values()):
            self._cells.set_column(place, place, column.width)
        self._cells.set_landscape()
        self._cells.fit_to_pages(1, 0)

    def add_headings(self) -> None:
        self.add({field: column.heading for field, column in self._columns.items()}, "heading")
        self._cells.freeze_panes(self._row, 0)

    def add_note(self, text: str) -> None:
        self.add({next(iter(self._columns)): text})

    def add(self, values: Mapping[str, Any], style: str = "line") -> None:
        """Each type is written by its own method: `write` would guess at formulas and links."""
        if self._row >= MOST_ROWS:
            raise _too_much(f"{MOST_ROWS:,} rows")
        for place, field in enumerate(self._columns):
            cell, looks = (self._row, place), self._formats[style, field]
            match value := values.get(field):
                case None:
                    self._cells.write_blank(*cell, None, looks if STYLES[style] else None)
                case bool():
                    self._cells.write_boolean(*cell, value, looks)
                case date() if value.year >= FIRST_YEAR:
                    self._cells.write_datetime(*cell, value, looks)
                case int() | float() | Decimal() if _fits_a_number(value):
                    self._cells.write_number(*cell, float(value), looks)
                case _:
                    text = as_text(value)
                    if len(text) > MOST_CHARACTERS:
                        raise _too_much(f"{MOST_CHARACTERS:,} characters in a cell")
                    looks = self._quoted if text.startswith(FORMULA_STARTS) else looks
                    self._cells.write_string(*cell, text, looks)
        self._row += 1


def new_workbook(file: BytesIO) -> Workbook:
    return Workbook(file, {"in_memory": True, "remove_timezone": True})


@contextmanager
def one_sheet(file: BytesIO, name: str, columns: Mapping[str, Column]) -> Iterator[Sheet]:
    with new_workbook(file) as workbook:
        yield Sheet(workbook, name, columns)


def as_table(rows: Rows, name: str) -> bytes:
    """Any rows at all, even with two columns of one name."""
    columns = {}
    for place, heading in enumerate(rows.columns):
        values = [row[place] for row in rows.values if row[place] is not None]
        width = max(len(as_text(value)) for value in (heading, *values[:100]))
        numbers = DATE_FORMATS.get(type(values[0])) if values else None
        columns[str(place)] = Column(heading, min(width + 2, 50), numbers or "General")
    with one_sheet(file := BytesIO(), name, columns) as sheet:
        sheet.add_headings()
        for row in rows.values:
            sheet.add(dict(zip(columns, row, strict=True)))
    return file.getvalue()


def _fits_a_number(value: float | Decimal) -> bool:
    return math.isfinite(value) and (
        isinstance(value, float) or -(10**MOST_DIGITS) < value < 10**MOST_DIGITS
    )


def _too_much(limit: str) -> Refusal:
    return Refusal(
        f"A sheet holds at most {limit}. Nothing was written.\nAsk for less, or for CSV."
    )
