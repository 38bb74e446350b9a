"""Open a file as a sheet of text cells. Its content tells its format; its name does not."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.importing.formats.delimited import DelimitedSheet
from planner.importing.formats.frames import parquet_sheet
from planner.importing.formats.sheet import HeaderScore, Sheet
from planner.importing.formats.unpacking import first_bytes, unpacked
from planner.importing.options import ImportOptions


@contextmanager
def open_sheet(
    path: Path, name: str, options: ImportOptions, score: HeaderScore
) -> Iterator[Sheet]:
    with unpacked(path, name) as file:
        if first_bytes(file, 4) == b"PAR1":
            yield parquet_sheet(file, name)
        else:
            yield DelimitedSheet(file, name, options.encoding, score)
