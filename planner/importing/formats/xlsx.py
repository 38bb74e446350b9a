"""What an .xlsx sheet shows its user, and fastexcel does not pass on.

To fastexcel, an error and a formula that was never calculated are blank cells, a code shown as
00123 is 123, and a merged cell is its first row only. It also sets aside memory for every cell up
to the farthest one. So the sheet's XML is searched before it is loaded.
"""

import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from planner.importing import limits

WORKBOOK = "xl/workbook.xml"
NOT_CALCULATED = "#NOT CALCULATED!"
BYTES_IN_A_READ = 16_384
DIGITS = "0123456789"
BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


@dataclass
class Findings:
    """All are by column, and count rows and columns from 0."""

    texts: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    percent_rows: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    merged_rows: dict[int, list[range]] = field(default_factory=lambda: defaultdict(list))


def search_sheet(package: zipfile.ZipFile, sheet_name: str, file_name: str) -> Findings:
    found, formats = Findings(), _number_formats(package)
    digits = {style: len(code) for style, code in formats.items() if re.fullmatch("00+", code)}
    # A percent sign that is quoted or escaped is only text.
    percents = {style for style, code in formats.items() if "%" in re.sub(r'"[^"]*"|\\.', "", code)}
    width, row = 0, -1
    for element in _rows_and_merges(package, _path_of(package, sheet_name), file_name):
        if element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref", "").partition(":")
            (column, top), (_, bottom) = _place(first), _place(last or first)
            found.merged_rows[column].append(range(top, bottom + 1))
            continue
        # A row or a cell that does not give its place comes after the one before it.
        row, column, filled = int(element.get("r", row + 2)) - 1, -1, 0
        for cell in element:
            column = _column(name.rstrip(DIGITS)) if (name := cell.get("r")) else column + 1
            if len(cell):
                filled = max(filled, column + 1)
                if text := _shown_otherwise(cell, digits):
                    found.texts[column][row] = text
                elif percents and cell.get("s") in percents and cell.get("t", "n") == "n":
                    found.percent_rows[column].append(row)
        if filled:
            width = max(width, filled)
            _check_extent(width, row + 1, file_name)
    return found


def _shown_otherwise(cell: ElementTree.Element, digits: dict[str, int]) -> str | None:
    kind, calculated = cell.get("t", "n"), cell[0].tag.endswith("f")
    zeros = digits.get(cell.get("s", ""), 0) if kind == "n" else 0
    if not (calculated or zeros or kind == "e") or kind in ("str", "inlineStr"):
        return None
    if not (value := cell.findtext("{*}v")):
        return NOT_CALCULATED if calculated else None
    return value.zfill(zeros) if kind == "e" or (zeros and value.isdigit()) else None


def _check_extent(width: int, height: int, file_name: str) -> None:
    remedy = "Delete stray cells far from the table, or save it as CSV."
    if width > limits.COLUMNS:
        raise limits.past_limit(file_name, f"{limits.COLUMNS:,} columns", remedy)
    if width * height > limits.WORKBOOK_CELLS:
        raise limits.past_limit(file_name, f"{limits.WORKBOOK_CELLS:,} cells in a sheet", remedy)


def _path_of(package: zipfile.ZipFile, sheet_name: str) -> str:
    sheets = ElementTree.fromstring(package.read(WORKBOOK)).iterfind(".//{*}sheet")
    [attributes] = [sheet.attrib for sheet in sheets if sheet.get("name") == sheet_name]
    [link] = [value for name, value in attributes.items() if name.endswith("}id")]
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    [target] = [each.attrib["Target"] for each in links if each.get("Id") == link]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _number_formats(package: zipfile.ZipFile) -> dict[str, str]:
    """That of each style, such as 00000."""
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = ElementTree.fromstring(package.read("xl/styles.xml"))
    formats = BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind(".//{*}numFmt")
    }
    used = (
        formats.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/{*}xf")
    )
    return {str(style): code for style, code in enumerate(used)}


def _rows_and_merges(
    package: zipfile.ZipFile, path: str, file_name: str
) -> Iterator[ElementTree.Element]:
    """Each is emptied once it has been looked at, so that a long sheet takes little memory."""
    parser: Any = ElementTree.XMLPullParser()
    unfinished = 0
    with package.open(path) as part:
        while more := part.read(BYTES_IN_A_READ):
            parser.feed(more)
            unfinished += len(more)
            for _, element in parser.read_events():
                if element.tag.endswith(("}row", "}mergeCell")):
                    yield element
                    element.clear()
                    unfinished = 0
            if unfinished > 100 * limits.MB:
                raise limits.past_limit(file_name, "100 MB in one row", "Save it as CSV.")
    parser.close()


def _place(name: str) -> tuple[int, int]:
    """Column and row: B3 is 1 and 2."""
    letters = name.rstrip(DIGITS)
    return _column(letters), int(name.removeprefix(letters)) - 1


@lru_cache(maxsize=limits.COLUMNS)
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
