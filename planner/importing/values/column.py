"""What all types of column have in common."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import polars as pl

from planner.errors import Refusal
from planner.importing.kinds import Field
from planner.importing.options import ImportOptions
from planner.presenting.words import one_line

LONGEST_SHOWN = 60
SPREADSHEET_ERROR = r"^#(?:N/A|NAME\?|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|NOT CALCULATED)!)$"
TEXT = pl.col("text")
VALUE = pl.col("value")


class Example(NamedTuple):
    """A cell that shows something about its column."""

    line: int
    text: str


class Column(ABC):
    def __init__(self, field: Field, file_name: str, options: ImportOptions) -> None:
        self.field, self.file_name, self.options = field, file_name, options
        self.form = ""
        """How the values are written, in words, once that is settled."""
        self.notes: list[str] = []

    def survey(self, cells: pl.DataFrame) -> None:  # noqa: B027
        """Take note of a block's cells, given as `line` and `text`."""

    def settle(self, *, favour_point: bool) -> None:  # noqa: B027
        """Decide the form, or refuse if the cells leave it open."""

    def convert(self, texts: pl.Series) -> tuple[pl.Series, pl.Series | None]:
        """Each cell's value and, if any cell is bad, why it is. Each distinct text is read once."""
        distinct = texts.drop_nulls().unique().to_frame("text")
        read = self._read(distinct)
        is_error = TEXT.str.contains(SPREADSHEET_ERROR)
        error = pl.when(is_error).then(pl.lit("is a spreadsheet's error, not a value"))
        read = read.with_columns(fault=error.otherwise("fault"))
        values = texts.replace_strict(read["text"], read["value"], default=None)
        bad = read.filter(pl.col("fault").is_not_null())
        is_needed = self.field.required and not self.field.may_be_blank
        if bad.is_empty() and not (is_needed and texts.has_nulls()):
            return values, None
        named = pl.format('{} "{}" {}', pl.lit(self.field.name), self._shown(), "fault")
        reasons = bad.select(named).to_series()
        faults = texts.replace_strict(bad["text"], reasons, default=None, return_dtype=pl.String)
        if is_needed:
            faults = faults.scatter(texts.is_null().arg_true(), f"{self.field.name} is blank")
        return values, faults

    @abstractmethod
    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        """Add `value` and `fault` to distinct cells. A fault reads as "is not a number"."""

    def _shown(self) -> pl.Expr:
        cut = TEXT.str.head(LONGEST_SHOWN) + "..."
        short = pl.when(TEXT.str.len_chars() > LONGEST_SHOWN).then(cut).otherwise(TEXT)
        return short.str.replace_all(r"\p{Cc}", " ")

    def _question(self, example: Example, doubt: str, remedy: str) -> Refusal:
        return Refusal(
            f'{self.file_name} line {example.line}: {self.field.name} "{one_line(example.text)}" '
            f"{doubt}. Nothing was imported.\n{remedy}"
        )


def first_of(cells: pl.DataFrame, condition: pl.Expr) -> Example | None:
    found = cells.filter(condition).select("line", "text")
    return Example(*found.row(0)) if found.height else None


def distinct(cells: pl.DataFrame) -> pl.DataFrame:
    """Each text once, with the first line that has it."""
    return cells.drop_nulls("text").unique("text", keep="first", maintain_order=True)
