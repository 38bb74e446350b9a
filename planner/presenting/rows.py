"""Rows on their way to a reader, and their CSV and JSON forms."""

import csv
import io
import json
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Any, TextIO

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Where semicolons separate cells, as in much of Europe, one in a name begins a new cell.
CALL_AFTER_A_BREAK = re.compile(r"([;\t\r\n])(?=\"?[=+\-@][^;\t\r\n]{0,200}[(|!])")


@dataclass(frozen=True)
class Rows:
    columns: Sequence[str]
    values: Sequence[Sequence[Any]]

    @classmethod
    def of(cls, columns: Sequence[str], records: Iterable[Mapping[str, object]]) -> "Rows":
        return cls(columns, [[record[name] for name in columns] for record in records])

    def __len__(self) -> int:
        return len(self.values)

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.values]

    def select(self, *columns: str) -> "Rows":
        places = [self.columns.index(name) for name in columns]
        return Rows(columns, [[row[place] for place in places] for row in self.values])

    def starting_with(self, first: Sequence[str]) -> "Rows":
        return self.select(*in_order(self.columns, first))

    def without_empty_columns(self, *optional: str) -> "Rows":
        empty = [
            name for name in optional if all(row[0] is None for row in self.select(name).values)
        ]
        return self.select(*(name for name in self.columns if name not in empty))

    def write_csv(self, file: TextIO, *, for_spreadsheet: bool = True) -> None:
        """For a spreadsheet, text that would run as a formula gets a leading apostrophe."""
        cell = _spreadsheet_cell if for_spreadsheet else as_text
        # Older Pythons quote only the line breaks that their line ending has.
        writer = csv.writer(_WithPlainEndings(file), lineterminator="\r\n")
        writer.writerow(map(cell, self.columns))
        writer.writerows(map(cell, row) for row in self.values)

    def as_csv_file(self) -> bytes:
        text = io.StringIO()
        self.write_csv(text)
        # Excel garbles accents in a file without the byte order mark, which trips simple programs.
        return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")

    def write_json(self, file: TextIO) -> None:
        lines = (json.dumps(as_json(record), ensure_ascii=False) for record in self.records())
        file.write("[" + ",\n ".join(lines) + "]\n")


@dataclass(frozen=True)
class _WithPlainEndings:
    file: TextIO

    def write(self, line: str) -> None:
        self.file.write(line.removesuffix("\r\n") + "\n")


def in_order(columns: Collection[str], first: Sequence[str]) -> list[str]:
    """Those of `first` that are among the columns, and then the others.

    >>> in_order(["a", "b", "c"], first=["c", "x", "a"])
    ['c', 'a', 'b']
    """
    return list(dict.fromkeys([*(name for name in first if name in columns), *columns]))


def as_json(value: object) -> object:
    """The value in the types that JSON has. Whole numbers lose their `.0`."""
    match value:
        case None | bool() | int() | str():
            return value
        case float() | Decimal() if math.isfinite(value):
            return int(value) if value == int(value) and math.fabs(value) < 1e15 else float(value)
        case date() | time():
            return value.isoformat()
        case dict():
            return {key: as_json(part) for key, part in value.items()}
        case list() | tuple():
            return [as_json(part) for part in value]
    return str(value)


def as_text(value: object) -> str:
    """The value in full, as a CSV cell."""
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return f"{value:f}"
    plain = as_json(value)
    return plain if isinstance(plain, str) else json.dumps(plain, ensure_ascii=False)


def _spreadsheet_cell(value: object) -> str:
    if not isinstance(value, str):
        return as_text(value)
    is_formula = value.startswith(FORMULA_STARTS) or value.lstrip().startswith("=")
    text = CALL_AFTER_A_BREAK.sub(r"\1'", value)
    return f"'{text}" if is_formula else text
