"""Read rows that a program has written: a frame, or the result of a query as a CSV file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

import polars as pl

from planner.db.copying.bulk import no_progress
from planner.errors import Refusal
from planner.importing.formats.frames import FrameSheet
from planner.importing.formats.sheet import Sheet
from planner.importing.kinds import Kind
from planner.importing.layout.across import Known
from planner.importing.layout.finder import HeaderFinder
from planner.importing.layout.foreign import cautions_on_unknown, reading_in
from planner.importing.layout.language import Language
from planner.importing.layout.layout import Layout
from planner.importing.opening import Opener
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading, read
from planner.importing.remembering.memory import Memory
from planner.presenting.words import one_line


def read_extract(
    rows: pl.DataFrame | Path, kind: Kind, options: ImportOptions, known: Known, zone: ZoneInfo
) -> Reading:
    """As a file is read, but with no remembered layout."""
    with _opened(rows, kind, options, known) as (sheet, layout, language):
        reading = read(sheet, layout, kind, options, zone, no_progress)
        return replace(reading, notes=reading.notes + cautions_on_unknown(language, layout, kind))


def layout_of(file: Path, kind: Kind, options: ImportOptions) -> Layout:
    def none_is_stored(column: str, codes: Sequence[str]) -> list[bool]:
        return [False] * len(codes)

    with _opened(file, kind, options, none_is_stored) as (_, layout, _):
        return layout


@contextmanager
def _opened(
    rows: pl.DataFrame | Path, kind: Kind, options: ImportOptions, known: Known
) -> Iterator[tuple[Sheet, Layout, Language | None]]:
    finder = HeaderFinder(kind, options, known)
    options.check(kind.name)
    if isinstance(rows, pl.DataFrame):
        sheet = FrameSheet(rows.lazy(), one_line(options.name or "the data"), "rows")
        yield sheet, finder.layout(sheet), None
        return
    opener = Opener(kind, replace(options, encoding="utf-8"), known, Memory(kind, options, []))
    with opener.open(rows) as opened, reading_in(opened.language, kind):
        layout = finder.layout(opened.sheet)
        if layout.row:
            raise Refusal(
                f"{opened.sheet.name}: the query's columns do not have the names of {kind.name}. "
                "Nothing was imported.\nName them with AS."
            )
        yield opened.sheet, layout, opened.language
