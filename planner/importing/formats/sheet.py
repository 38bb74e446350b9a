"""What every form of file is turned into: rows of text cells."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Protocol

import polars as pl

from planner.db.copying.bulk import Progress

Cells = Sequence[str]
HeaderScore = Callable[[Cells], int]
"""How much a row looks like the header that is wanted. Zero is not at all."""

BLANKS = " \t\n\r\v\f\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"
MOST_LISTED = 20
FAULT = pl.lit(None, pl.String).alias("fault")


class Sheet(Protocol):
    name: str
    """What messages call it."""
    title: str
    """Its name within a workbook."""
    form: str
    """Its format and encoding, in words."""
    notes: list[str]
    top: list[Cells]
    """Its first rows, among which is the header."""
    favours_point: bool
    """Whether 1.250 and 1,200 are read as in English when nothing else tells."""

    def line_of(self, row: int) -> int:
        """The number by which the user knows one of the top rows."""

    def take_quotes_for_text(self, header: int) -> None:
        """The program that wrote it never quotes a cell. Only text files can be told so."""
        return

    def show_percent_signs(self, place: int) -> None:
        """Give a column's percentages as they are shown. A workbook holds 30% as 0.3."""
        return

    def blocks(
        self, header: int, places: Mapping[str, int], numbers: Collection[str], progress: Progress
    ) -> Iterator[pl.DataFrame]:
        """The rows below the header, a block at a time.

        A block has `line`, `fault` (why a row cannot be read at all), and a text column for each
        of `places`. Those named in `numbers` are to be read as numbers.
        """


def listed(titles: Cells) -> str:
    names = [f'"{title[:60]}"' for title in titles if title]
    more = f" and {len(names) - MOST_LISTED:,} more" if len(names) > MOST_LISTED else ""
    return ", ".join(names[:MOST_LISTED]) + more


def beyond_doubt(number: pl.Expr) -> pl.Expr:
    """Spell a number that a file holds as a number so that no decimal mark can be mistaken."""
    return number.str.replace(r"^(-?[0-9]+\.[0-9]+)$", "${1}e0")
