"""Open a file as sheets of text cells. Its content tells its format; its name does not."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from planner.errors import Refusal
from planner.importing.formats.delimited import DelimitedSheet
from planner.importing.formats.frames import parquet_sheet
from planner.importing.formats.sheet import HeaderScore, Sheet
from planner.importing.formats.unpacking import first_bytes, unpacked
from planner.importing.formats.workbook import XLS_MARK, XLSX_MARK, workbook_sheets
from planner.importing.options import ImportOptions

MARKUP = (b"<html", b"<!doctype", b"<?xml", b"<table", b"%pdf")


@contextmanager
def open_sheets(
    path: Path, name: str, options: ImportOptions, score: HeaderScore
) -> Iterator[Sequence[Sheet]]:
    """Only a workbook can have more than one."""
    with unpacked(path, name) as file:
        start = first_bytes(file, 100)
        if start.startswith((XLSX_MARK, XLS_MARK)):
            yield workbook_sheets(file.read(), name, options.sheet)
        elif options.sheet is not None:
            raise Refusal(f"{name} is not a workbook, so it has no sheets.\nLeave out --sheet.")
        elif start.startswith(b"PAR1\x15"):
            yield [parquet_sheet(file, name)]
        elif start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(MARKUP):
            raise Refusal(
                f"{name} is a web page, XML or PDF, whatever its name says. "
                "Nothing was imported.\nOpen it in your spreadsheet, and save it as .xlsx or CSV."
            )
        else:
            yield [DelimitedSheet(file, name, options.encoding, score)]
