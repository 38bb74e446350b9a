"""A number of days as lists of items and suppliers give it: 14, "18 months" or "Net 30".

Such a column often holds remarks, so a cell that cannot be read is blank, and refuses no file.
"""

import re

import polars as pl

from planner.importing.formats.sheet import listed
from planner.importing.kinds import Field
from planner.importing.options import ImportOptions
from planner.importing.values.column import Column
from planner.presenting.words import one_line

EXAMPLES = 3
DAYS_IN = {"d": 1, "w": 7, "m": 365 / 12, "y": 365}
AT_DELIVERY = r"cod|cash on delivery|(?:due )?(?:up)?on (?:receipt|delivery)|immediate(?: payment)?"
DURATION = (
    r"(?:(?:[\d.]+(?:%/?|/| ) ?\d+,? )?(?:net|n) ?/?)?"  # as in "2/10 net 30"
    r"(?P<number>-?(?:0|[1-9]\d*)(?:[.,]\d+)?)(?:e0)? ?"  # 0001 is the key of some terms
    r"(?P<unit>d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)?(?: net)?"
)


def days_in(text: str) -> float | None:
    """
    >>> [days_in(text) for text in ("Net 30", "2 years", "1.095", "-14", "COD", "30 days EOM")]
    [30.0, 730.0, 1095.0, -14.0, 0.0, None]
    """
    words = " ".join(text.lower().split())
    if re.fullmatch(AT_DELIVERY, words):
        return 0.0
    words = re.sub(r"^([1-9]\d?)[., ](\d{3})\b", r"\1\2", words)
    if not (found := re.fullmatch(DURATION, words, re.ASCII)):
        return None
    number, unit = float(found["number"].replace(",", ".")), (found["unit"] or "d")[0]
    return number if unit == "d" else round(number * DAYS_IN[unit], 0)


class DurationColumn(Column):
    def __init__(self, field: Field, file_name: str, options: ImportOptions) -> None:
        super().__init__(field, file_name, options)
        self.form = "days"
        self.vague_title = ""
        """The column's title, if that does not say that its numbers are days."""
        self._unread: set[str] = set()
        self._has_bare_numbers = False

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        values = pl.Series([*map(self._days, cells["text"])], dtype=pl.Float64)
        self.notes = self._notes()
        return cells.with_columns(value=values, fault=pl.lit(None, pl.String))

    def _days(self, text: str) -> float | None:
        days = days_in(text)
        if days is None or not self.field.low <= days <= self.field.high:
            self._unread.add(text)
            return None
        self._has_bare_numbers |= not re.search("[A-Za-z]", text)
        return days

    def _notes(self) -> list[str]:
        name, notes = self.field.name, []
        if self._unread:
            some = [one_line(text)[:60] for text in sorted(self._unread)[:EXAMPLES]]
            notes.append(
                f"Took {name} for blank where it is not a number of days from {self.field.low:g} "
                f"to {self.field.high:g}, as with {listed(some)}."
            )
        if self.vague_title and self._has_bare_numbers:
            notes.append(
                f'Took the numbers under "{self.vague_title}" for days. If they are not, '
                f'undo this import and pass --column "{name}=".'
            )
        return notes
