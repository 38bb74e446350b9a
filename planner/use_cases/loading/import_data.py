"""Load a file, or rows in memory: all of it or none."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import polars as pl

from planner.config import Config
from planner.db.catalogue.layouts import read_layouts, write_layout
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Connection, Database
from planner.importing.extracts import read_extract
from planner.importing.file_reader import ReadFile, read_file
from planner.importing.kinds import KINDS, kind_called
from planner.importing.layout.foreign import reading_in
from planner.importing.opening import Opener
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.remembering.memory import Memory
from planner.importing.stores.catalogue import Catalogue
from planner.importing.summary import ImportSummary
from planner.use_cases.loading.store_reading import LooksWrong, store_as_change, store_reading

__all__ = ["KINDS", "ImportOptions", "ImportSummary", "LooksWrong", "import_file", "import_rows"]

NO_OPTIONS = ImportOptions()
PERCENT_SPENT_READING = 25


def import_file(
    database: Database,
    config: Config,
    kind: str,
    path: Path,
    options: ImportOptions = NO_OPTIONS,
    progress: Progress = no_progress,
    *,
    heed_warnings: bool = False,
) -> ImportSummary:
    """The path `-` is standard input. With `heed_warnings`, a warning raises LooksWrong."""
    of_kind, known = kind_called(kind), partial(are_stored, database)
    with database.connect() as connection:
        memory = Memory(of_kind, options, read_layouts(connection))
    opener = Opener(of_kind, options, known, memory)
    options.check(kind)

    while_reading = _share_of(progress, 0, PERCENT_SPENT_READING)
    with opener.open(path) as opened, reading_in(opened.language, of_kind):
        file = read_file(opened, of_kind, options, known, config.timezone, while_reading)

    while_storing = _share_of(progress, PERCENT_SPENT_READING, 100)
    remember = partial(_remember, kind, file)
    with reading_in(opened.language, of_kind):
        return store_reading(
            database,
            config,
            kind,
            file.reading,
            file.options,
            while_storing,
            remember,
            heed_warnings=heed_warnings,
        )


def import_rows(
    database: Database,
    config: Config,
    kind: str,
    rows: pl.DataFrame,
    options: ImportOptions = NO_OPTIONS,
) -> ImportSummary:
    """Rows under the kind's column names, typed or as text. Messages count them from line 1."""
    reading = _read_rows(database, config, kind, rows, options)
    return store_reading(database, config, kind, reading, options, no_progress)


def enter_rows(
    database: Database, config: Config, kind: str, rows: pl.DataFrame, options: ImportOptions
) -> None:
    """Rows from a form. They are checked as a file's are, and recorded as a person's change."""
    reading = _read_rows(database, config, kind, rows, options)
    store_as_change(database, config, kind, reading, options)


def _read_rows(
    database: Database, config: Config, kind: str, rows: pl.DataFrame, options: ImportOptions
) -> Reading:
    known = partial(are_stored, database)
    return read_extract(rows, kind_called(kind), options, known, config.timezone)


def _remember(kind: str, file: ReadFile, connection: Connection) -> None:
    if habits := file.to_keep:
        write_layout(
            connection,
            kind=kind,
            header=str(file.header),
            header_key=file.header.key,
            options=asdict(habits),
            reading=str(habits),
            file=file.reading.bad_rows.file_name,
        )


def are_stored(database: Database, column: str, codes: Sequence[str]) -> list[bool]:
    with database.connect() as connection:
        ids = Catalogue(connection).ids(pl.Series(column, codes, pl.String), create=False)
    return ids.is_not_null().to_list()


def _share_of(progress: Progress, start: int, end: int) -> Progress:
    """Report one stage as the stretch from one percentage to another."""
    return lambda done, total: progress(start + (end - start) * done // max(total, 1), 100)
