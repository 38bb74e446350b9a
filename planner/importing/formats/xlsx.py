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
from xml.etree import ElementTree

from planner.importing import limits

WORKBOOK = "xl/workbook.xml"
NOT_CALCULATED = "#NOT CALCULATED!"

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FORMULA = rb"(?:<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>))"
_VALUE = rb"?\s*<(?:\w+:)?v>([^<]+)<"
_CELL = rb'<(?:\w+:)?c\b(?=[^>]*\br="([A-Z]+)(\d+)")'
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*>\s*' + _FORMULA + _VALUE)
_UNCALCULATED = re.compile(
    _CELL + rb'(?![^>]*\bt="(?:str|inlineStr)")[^>]*>\s*' + _FORMULA + rb"(?!\s*<(?:\w+:)?v>[^<])"
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')


@dataclass
class Findings:
    """Both are by column, and count rows and columns from 0."""

    texts: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    merged_rows: dict[int, list[range]] = field(default_factory=lambda: defaultdict(list))


def search_sheet(package: zipfile.ZipFile, sheet_name: str, file_name: str) -> Findings:
    found, digits = Findings(), _zero_padded_styles(package)
    padded = re.compile(
        _CELL
        + rb'(?![^>]*\bt="[^n])[^>]*\bs="(%b)"[^>]*>\s*' % b"|".join(digits)
        + _FORMULA
        + _VALUE
    )
    width = height = 0
    for xml in _whole_rows(package, _path_of(package, sheet_name), file_name):
        if filled := _FILLED.findall(xml):
            letters, rows = zip(*filled, strict=True)
            width = max(width, *(_place(each) + 1 for each in set(letters)))
            height = max(height, *map(int, set(rows)))
            _check_extent(width, height, file_name)
        for column, row, error in _ERROR.findall(xml) if b't="e"' in xml else ():
            found.texts[_place(column)][int(row) - 1] = error.decode(errors="replace")
        for column, row in _UNCALCULATED.findall(xml) if re.search(rb"[<:]f[ >]", xml) else ():
            found.texts[_place(column)][int(row) - 1] = NOT_CALCULATED
        for column, row, style, number in padded.findall(xml) if digits else ():
            if number.isdigit():
                found.texts[_place(column)][int(row) - 1] = number.decode().zfill(digits[style])
        for column, first, last in _MERGED.findall(xml):
            found.merged_rows[_place(column)].append(range(int(first) - 1, int(last)))
    return found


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


def _zero_padded_styles(package: zipfile.ZipFile) -> dict[bytes, int]:
    """The styles with a format such as 00000, and the number of digits that each shows."""
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = ElementTree.fromstring(package.read("xl/styles.xml"))
    formats = {
        each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind(".//{*}numFmt")
    }
    used = (formats.get(each.get("numFmtId"), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {
        b"%d" % style: len(code) for style, code in enumerate(used) if re.fullmatch("00+", code)
    }


def _whole_rows(package: zipfile.ZipFile, path: str, file_name: str) -> Iterator[bytes]:
    rest = b""
    with package.open(path) as part:
        while more := part.read(4 * limits.MB):
            xml, end, rest = (rest + more).rpartition(b"row>")
            yield xml + end
            if len(rest) > 100 * limits.MB:
                raise limits.past_limit(file_name, "100 MB in one row", "Save it as CSV.")
    yield rest


def _place(letters: bytes) -> int:
    """A is 0, and AA is 26."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
