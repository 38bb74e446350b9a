"""Text with a separator between its cells: CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import BinaryIO, TextIO

import polars as pl

from planner.db.copying.bulk import Progress
from planner.errors import Refusal
from planner.importing import limits
from planner.importing.formats.encoding import WESTERN, encoding_of
from planner.importing.formats.records import Records
from planner.importing.formats.sheet import BLANKS, FAULT, Cells, HeaderScore, Sheet
from planner.importing.formats.unpacking import size_of

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


class DelimitedSheet(Sheet):
    def __init__(self, file: BinaryIO, name: str, encoding: str | None, score: HeaderScore) -> None:
        self.name = self.title = name
        self._file = file
        self._encoding = encoding_of(file, name, encoding)
        with self._text() as text:
            start = Records(text, name, ",").first_lines(2 * limits.ROWS_TO_HEADER)
        self._start, self._quoted = start, True
        self._separator = _separator_of(start, score)
        self._top = _rows(start, self._separator)
        self.top: list[Cells] = [cells for cells, _ in self._top]
        if max(map(len, self.top), default=0) > limits.COLUMNS:
            raise limits.past_limit(name, f"{limits.COLUMNS:,} columns")
        separators = SEPARATORS.get(self._separator, f'"{self._separator}"')
        self.form = f"{self._encoding.upper()} text, separated by {separators}"
        # Where the comma is the decimal mark, spreadsheets separate cells by something else.
        self.favours_point = self._separator == ","
        self.notes: list[str] = []
        if self._encoding == WESTERN and not encoding:
            self.notes.append(
                "The file is not UTF-8, and was read as Windows-1252. "
                "If letters come out wrong, pass --encoding."
            )

    def line_of(self, row: int) -> int:
        return self._top[row - 1][1] + 1 if row else 1

    def take_quotes_for_text(self, header: int) -> None:
        # A spreadsheet that has saved the file again quotes by its own rules.
        if self._separator == "\t" and '"' not in self._start[self.line_of(header) - 1]:
            self._quoted = False

    def blocks(
        self, header: int, places: Mapping[str, int], numbers: Collection[str], progress: Progress
    ) -> Iterator[pl.DataFrame]:
        cells = pl.col("cells").list
        wanted = {name: cells.get(place, null_on_oob=True) for name, place in places.items()}
        misfit = self._misfit(header, last_read=max(places.values())).alias("fault")
        with self._text() as text:
            records = Records(text, self.name, self._separator)
            records.first_lines(self._top[header][1])
            for block in records.blocks(quoted=self._quoted):
                all_fit = (block["cells"].list.len() == len(self.top[header])).all()
                yield block.select("line", FAULT if all_fit else misfit, **wanted)
                progress(self._file.tell(), size_of(self._file))

    def _misfit(self, header: int, last_read: int) -> pl.Expr:
        """Why a row's cells cannot be matched with the header's, as when 1,200 lacks its quotes.

        Programs differ in whether they write the blank cells at the end of a row. That is let
        pass where it cannot hide a shift.
        """
        cells, width = pl.col("cells").list, len(self.top[header])
        named = max(place for place, title in enumerate(self.top[header]) if title.strip()) + 1
        widths = Counter(len(row) for row in self.top[header + 1 :] if any(row))
        usual = max(widths, key=lambda each: (widths[each], -each), default=width)
        spills = cells.slice(named).list.join("").str.strip_chars(BLANKS) != ""
        too_many = (cells.len() > width) & (spills | ((cells.len() != usual) & (named == width)))
        counts = pl.format(f"the header has {width} cells and this row has {{}}", cells.len())
        return pl.when(too_many | (cells.len() <= last_read)).then(counts)

    @contextmanager
    def _text(self) -> Iterator[TextIO]:
        """The file from its start, with every line ending made a line feed."""
        self._file.seek(0)
        text = io.TextIOWrapper(self._file, self._encoding)
        try:
            yield text
        except UnicodeError:
            raise Refusal(f"{self.name} changed while it was read.\nImport it again.") from None
        finally:
            if not text.closed:
                text.detach()


def _separator_of(start: list[str], score: HeaderScore) -> str:
    """The one that the file declares, else the one that shows the header best."""
    if start and (declared := re.match(r'"?sep=([^\w"\n])', start[0], re.IGNORECASE)):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = [cells for cells, _ in _rows(start, separator)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        return max(map(score, rows), default=0), max(widths.values(), default=0)

    return max(SEPARATORS, key=merit)


def _rows(lines: list[str], separator: str) -> list[tuple[Cells, int]]:
    """The first rows, each with the number of its last line."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows: list[tuple[Cells, int]] = []
    with suppress(csv.Error):  # reported with its line if it turns out to be below the header
        for cells in islice(reader, limits.ROWS_TO_HEADER):
            rows.append((cells, reader.line_num))
    return rows
