"""Load a file, or rows in memory: all of it or none."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from planner.config import Config
from planner.db.bulk import Progress, no_progress
from planner.db.database import Database
from planner.importing.formats import open_sheets
from planner.importing.formats.frames import FrameSheet
from planner.importing.formats.unpacking import STANDARD_INPUT
from planner.importing.kinds import KINDS, kind_called
from planner.importing.layout.finder import HeaderFinder
from planner.importing.options import ImportOptions
from planner.importing.reader import read
from planner.importing.stores.catalogue import Catalogue
from planner.importing.summary import ImportSummary
from planner.use_cases.loading.store_reading import store_reading
from planner.words import one_line

__all__ = ["KINDS", "ImportOptions", "ImportSummary", "import_file", "import_rows"]

NO_OPTIONS = ImportOptions()
PERCENT_SPENT_READING = 25


def import_file(
    database: Database,
    config: Config,
    kind: str,
    path: Path,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = no_progress,
) -> ImportSummary:
    """The path `-` is standard input."""
    finder = _header_finder(database, kind, options)
    own_name = "standard input" if path == STANDARD_INPUT else path.name
    name = one_line((options.name or own_name).encode(errors="replace").decode())
    while_reading = _share_of(progress, 0, PERCENT_SPENT_READING)
    with open_sheets(path, name, options, finder.score) as sheets:
        sheet = finder.choose(sheets)
        reading = read(
            sheet, finder.layout(sheet), KINDS[kind], options, config.timezone, while_reading
        )
    while_storing = _share_of(progress, PERCENT_SPENT_READING, 100)
    return store_reading(database, config, kind, reading, options, while_storing)


def import_rows(
    database: Database,
    config: Config,
    kind: str,
    rows: pl.DataFrame,
    options: ImportOptions = NO_OPTIONS,
) -> ImportSummary:
    """Rows under the kind's column names, typed or as text. Messages count them from line 1."""
    finder = _header_finder(database, kind, options)
    sheet = FrameSheet(rows.lazy(), one_line(options.name or "the data"), "rows")
    reading = read(sheet, finder.layout(sheet), KINDS[kind], options, config.timezone, no_progress)
    return store_reading(database, config, kind, reading, options, no_progress)


def _header_finder(database: Database, kind: str, options: ImportOptions) -> HeaderFinder:
    def known(column: str, codes: Sequence[str]) -> list[bool]:
        with database.connect() as connection:
            ids = Catalogue(connection).ids(pl.Series(column, codes, pl.String), create=False)
        return ids.is_not_null().to_list()

    finder = HeaderFinder(kind_called(kind), options, known)
    options.check(kind)
    return finder


def _share_of(progress: Progress, start: int, end: int) -> Progress:
    """Report one stage as the stretch from one percentage to another."""
    return lambda done, total: progress(start + (end - start) * done // max(total, 1), 100)
