"""Excel workbooks, .xlsx and .xls."""

import logging
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from typing import Any, Literal
from xml.etree.ElementTree import ParseError

import fastexcel
import polars as pl

from planner.db.copying.bulk import Progress
from planner.errors import Refusal
from planner.importing import limits
from planner.importing.formats import xlsx
from planner.importing.formats.sheet import FAULT, Cells, Sheet, beyond_doubt, listed

XLSX_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
CELLS_IN_A_BLOCK = 2_000_000
_DAMAGE = (
    *(fastexcel.CalamineError, fastexcel.CalamineCellError, fastexcel.CannotRetrieveCellDataError),
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),  # the last for a password
    *(ParseError, KeyError, ValueError),  # a part of the package is broken or missing
)
# In an .xls file, the record of a cell that holds an error, and that of a formula that gave one.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00...\x00...\x01|\x06\x00.\x00...\x00..\x02.[\x00-\x2a]...\xff\xff", re.DOTALL
)

# Otherwise the library under fastexcel complains to the user of every sheet that is a chart.
logging.getLogger("calamine").addHandler(logging.NullHandler())


class WorkbookSheet(Sheet):
    favours_point = False

    def __init__(
        self, book: fastexcel.ExcelReader, title: str, file_name: str, findings: xlsx.Findings
    ) -> None:
        self.name, self.title = file_name, title
        self.form = f'Excel workbook, sheet "{title}"'
        self.notes: list[str] = []
        self._book, self._findings = book, findings
        self._percentages: set[int] = set()
        top = self._load("string", n_rows=limits.ROWS_TO_HEADER)
        self._columns = [int(name) for name in top.columns]
        top = pl.DataFrame([self._as_shown(top, each, is_number=True) for each in self._columns])
        self.top: list[Cells] = [[cell or "" for cell in row] for row in top.iter_rows()]

    def line_of(self, row: int) -> int:
        return row + 1

    def show_percent_signs(self, place: int) -> None:
        self._percentages.add(self._columns[place])

    def blocks(
        self, header: int, places: Mapping[str, int], numbers: Collection[str], progress: Progress
    ) -> Iterator[pl.DataFrame]:
        columns = {name: self._columns[place] for name, place in places.items()}
        loaded = self._load("string", use_columns=sorted(set(columns.values())))
        cells = pl.DataFrame(
            self._as_shown(loaded, column, is_number=name in numbers).alias(name)
            for name, column in columns.items()
        )
        counted = {name: column for name, column in columns.items() if name in numbers}
        if any(cells[name].str.contains(".", literal=True).any() for name in counted):
            cells = self._with_numbers_marked(cells, counted)
        cells = cells.with_columns(
            _with_percent_signs(name, self._findings.percent_rows.get(column, []))
            for name, column in columns.items()
            if column in self._percentages
        )
        rows = cells.with_row_index("line", 1).with_columns(FAULT).slice(header + 1)
        for block in rows.iter_slices(CELLS_IN_A_BLOCK // len(places)):
            yield block
            progress(block["line"][-1], cells.height)

    def _as_shown(self, loaded: pl.DataFrame, column: int, *, is_number: bool) -> pl.Series:
        cells = loaded[str(column)].clone()
        texts = dict(self._findings.texts.get(column, {}))
        # A code or a date that is merged over rows is for each of them. A quantity is not.
        for rows in () if is_number else self._findings.merged_rows.get(column, ()):
            if rows.start < len(cells):
                first = texts.get(rows.start, cells[rows.start])
                texts |= dict.fromkeys(range(rows.start, min(rows.stop, len(cells))), first)
        within = {row: text for row, text in sorted(texts.items()) if row < len(cells)}
        return cells.scatter(list(within), list(within.values())) if within else cells

    def _with_numbers_marked(self, cells: pl.DataFrame, columns: Mapping[str, int]) -> pl.DataFrame:
        """The number 1.250 is certain, and the text "1.250" is not.

        Asked for booleans, fastexcel gives one for a number and none for text.
        """
        truths = self._load("boolean", use_columns=sorted(set(columns.values())))
        return cells.with_columns(
            pl.when(truths[str(column)].is_not_null())
            .then(beyond_doubt(pl.col(name)))
            .otherwise(name)
            for name, column in columns.items()
        )

    def _load(self, held: Literal["string", "boolean"], **part: Any) -> pl.DataFrame:
        """From the sheet's first row. Columns are named for their place in the sheet, from 0."""
        with _plain_errors(self.name):
            sheet = self._book.load_sheet(
                self.title, header_row=None, skip_rows=0, dtypes=held, **part
            )
            names = {column.name: str(column.absolute_index) for column in sheet.selected_columns}
            return pl.DataFrame(sheet.to_polars()).rename(names)


def _with_percent_signs(name: str, rows: list[int]) -> pl.Expr:
    percent = (100 * pl.col(name).cast(pl.Float64, strict=False)).round(9).cast(pl.String)
    shown = pl.when(pl.int_range(pl.len()).is_in(rows)).then(beyond_doubt(percent) + "%")
    return pl.coalesce(shown, name).alias(name)


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> list[WorkbookSheet]:
    """The sheet that is wanted, or else all of them."""
    with _plain_errors(name):
        package = _xlsx_package(content, name) if content.startswith(XLSX_MARK) else None
        book = fastexcel.read_excel(content)
        sheets = []
        for title in _titles(book.sheet_names, name, wanted):
            findings = xlsx.search_sheet(package, title, name) if package else xlsx.Findings()
            sheets.append(WorkbookSheet(book, title, name, findings))
    if not package and _XLS_ERROR.search(content):
        for sheet in sheets:
            sheet.notes.append(
                "The workbook has errors such as #N/A, which an .xls file gives as blank cells. "
                "Save it as .xlsx to have them checked."
            )
    return sheets


def _titles(titles: list[str], name: str, wanted: str | None) -> list[str]:
    if wanted is None:
        return titles
    if found := [each for each in titles if each.strip().casefold() == wanted.strip().casefold()]:
        return found
    raise Refusal(
        f'{name} has no sheet "{wanted}". Nothing was imported.\n'
        f"Pass --sheet with one of {listed(titles)}."
    )


def _xlsx_package(content: bytes, name: str) -> zipfile.ZipFile:
    package = zipfile.ZipFile(BytesIO(content))
    if xlsx.WORKBOOK not in package.namelist():
        raise Refusal(
            f"{name} is a zip archive, but not an .xlsx workbook. Nothing was imported.\n"
            "Unpack it, or save it as .xlsx or CSV."
        )
    if sum(part.file_size for part in package.infolist()) > limits.FILE_BYTES:
        raise limits.past_limit(f"{name}, unpacked,", f"{limits.FILE_BYTES // limits.MB:,} MB")
    return package


@contextmanager
def _plain_errors(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # fastexcel does not export the class with which Rust code gives up.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise Refusal(
            f"{name} is a workbook that is damaged or has a password. Nothing was imported.\n"
            "Open it in your spreadsheet, and save it again as .xlsx with no password."
        ) from None
