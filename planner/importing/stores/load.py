"""One import on its way into the tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import polars as pl
import sqlalchemy as sa

from planner.db.copying.bulk import Progress
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.stores.catalogue import MAIN, Catalogue
from planner.presenting.words import count


@dataclass
class Load:
    connection: sa.Connection
    catalogue: Catalogue
    reading: Reading
    options: ImportOptions
    today: date
    progress: Progress
    spans: Sequence[tuple[date, date]] | None = None
    """From a sync: the days whose sales it has in full, even if they have none."""
    is_from_sync: bool = False
    notes: list[str] = field(default_factory=list)
    zeroed: int = 0
    """How many items with stock, or with sales and no count, --replace has set to zero."""
    accepted: pl.DataFrame = field(default_factory=pl.DataFrame)
    """The rows that passed every check."""

    @property
    def file_name(self) -> str:
        return self.reading.bad_rows.file_name

    def good_rows(self, rows: pl.DataFrame, fault: pl.Expr | None = None) -> pl.DataFrame:
        """The last check before anything is written: refuse the file, or leave out what is bad."""
        if fault is not None:
            rows = self.reading.bad_rows.sift(rows, fault)
        self.reading.bad_rows.refuse_unless_skipped(good_rows=rows.height)
        self.accepted = rows
        return rows

    def item_ids(self, rows: pl.DataFrame) -> pl.Series:
        # Reports often name a location only in the first row of its group.
        if "location" in rows and 0 < (blank := rows["location"].null_count()) < rows.height:
            self.notes.append(f'Put {count(blank, "row")} with a blank location at "{MAIN}".')
        return self.catalogue.item_ids(rows)

    def note_future(self, dates: pl.Series, meaning: str) -> None:
        if ahead := int((dates > self.today).sum()):
            rows = "1 row has" if ahead == 1 else f"{ahead:,} rows have"
            self.notes.append(
                f"{rows} a future {dates.name}, up to {dates.max()!s}, "
                f"and {meaning} only from then on."
            )


def with_all(rows: pl.DataFrame, **types: type[pl.DataType]) -> pl.DataFrame:
    """Add the optional columns that the file lacks, as blank ones."""
    return rows.with_columns(
        pl.lit(None, held).alias(name) for name, held in types.items() if name not in rows
    )
