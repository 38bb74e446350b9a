"""A look at the values of the columns that are not read."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import polars as pl

from planner.db.copying.bulk import no_progress
from planner.errors import Refusal
from planner.importing.exports.export import is_not_zero
from planner.importing.formats.sheet import BLANKS, Sheet
from planner.importing.kinds import Kind
from planner.importing.layout.layout import Layout
from planner.importing.layout.names import plain, plain_names

MOST_COLUMNS = 500
MOST_VALUES = 50
FIGURE = "figure"


@dataclass
class Ignored:
    title: str
    name: str
    """The title without its system's mark for the columns of a line."""
    values: list[str] = field(default_factory=list)
    """The first distinct ones."""
    differs: bool = False
    """Whether some cell is neither zero nor the same as its row's quantity."""

    @property
    def is_numeric(self) -> bool:
        """By most of its values, since a report may write "n/a" or repeat its header."""
        numbers = sum(bool(re.fullmatch(r"[-+(]?[\d.,' ]+[)%-]?", each)) for each in self.values)
        return 2 * numbers >= len(self.values) > 0


def survey(
    sheet: Sheet, layout: Layout, kind: Kind, may_matter: Callable[[Ignored], bool]
) -> list[Ignored]:
    """All are seen in the first block of rows, and those that `may_matter` to the end."""
    names, harmless = layout.system.bare(layout.titles), plain_names(layout.system.harmless)
    places = [at for at in layout.ignored_places() if plain(names[at]) not in harmless]
    columns = {at: Ignored(layout.titles[at], names[at]) for at in places[:MOST_COLUMNS]}
    wanted = {str(place): place for place in columns}
    wanted[FIGURE] = layout.places.get(kind.figure or "", 0)
    watched = columns
    with suppress(Refusal):  # a column that holds neither text, numbers nor dates
        for block in sheet.blocks(layout.row, wanted, (), no_progress):
            rows = block.filter(pl.col("fault").is_null())
            for place, column in watched.items():
                _take_note(column, rows.select(FIGURE, cell=str(place)))
            watched = {at: column for at, column in watched.items() if may_matter(column)}
            if not watched:
                break
    return list(columns.values())


def _take_note(column: Ignored, rows: pl.DataFrame) -> None:
    cell, figure = pl.col("cell"), pl.col(FIGURE)
    rows = rows.with_columns(pl.all().str.strip_chars(BLANKS)).filter(cell != "")
    found = rows["cell"].unique(maintain_order=True).head(MOST_VALUES)
    column.values = list(dict.fromkeys([*column.values, *found]))[:MOST_VALUES]
    same = (cell == figure) | (_as_number(cell) == _as_number(figure))
    column.differs |= rows.select((is_not_zero("cell") & ~same.fill_null(False)).any()).item()


def _as_number(text: pl.Expr) -> pl.Expr:
    return text.cast(pl.Float64, strict=False)
