"""The layouts that are remembered for one kind of file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from planner.importing.formats.sheet import Cells, Sheet
from planner.importing.kinds import Kind
from planner.importing.options import ImportOptions
from planner.importing.remembering.habits import Habits
from planner.importing.remembering.header import Header


@dataclass(frozen=True)
class Remembered:
    habits: Habits
    file: str
    """The one that they were learned from."""


NOTHING = Remembered(Habits(), "")


class Memory:
    def __init__(
        self, kind: Kind, options: ImportOptions, stored: Iterable[Mapping[str, Any]]
    ) -> None:
        self._kind, self._options = kind, options
        self._by_key = {
            row["header_key"]: Remembered(Habits(**row["options"]), row["file"])
            for row in stored
            if row["kind"] == kind.name
        }

    @property
    def encodings(self) -> list[str]:
        named = (each.habits.encoding for each in self._by_key.values())
        return sorted(set(filter(None, named)))

    def of_row(self, row: Cells) -> Remembered | None:
        if not self._by_key:
            return None
        return self._by_key.get(Header.of(row, self._kind, self._options).key)

    def of_sheet(self, sheet: Sheet) -> Remembered | None:
        return next(filter(None, map(self.of_row, sheet.top)), None)

    def named_sheet(self, sheets: Sequence[Sheet]) -> Sheet | None:
        """The only one that has both a remembered header and the name remembered with it."""
        named = [
            sheet
            for sheet in sheets
            if (kept := self.of_sheet(sheet))
            and (kept.habits.sheet or "").strip().casefold() == sheet.title.strip().casefold()
        ]
        return named[0] if len(named) == 1 else None
