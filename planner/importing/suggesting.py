"""Which kind a file seems to be, for a user who has not said."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.errors import Refusal
from planner.importing.formats import open_sheets
from planner.importing.formats.sheet import Cells
from planner.importing.kinds import KINDS
from planner.importing.layout.foreign import known_titles, likeliest_header
from planner.importing.layout.which_kind import likeliest_kind, mistake_in
from planner.importing.opening import name_of
from planner.importing.options import ImportOptions
from planner.importing.remembering.header import Header
from planner.importing.remembering.memory import Memory


def suggested_kind(
    path: Path, options: ImportOptions, layouts: Sequence[Mapping[str, Any]]
) -> str | None:
    """That of a remembered layout, or else the one that the titles show. None if they show none."""
    kinds: dict[str, None] = dict.fromkeys(each["kind"] for each in layouts)
    memories = {name: Memory(KINDS[name], options, layouts) for name in kinds}

    def remembered_kind(row: Cells) -> str | None:
        for name, memory in memories.items():
            kind, kept = KINDS[name], memory.of_row(row)
            is_telling = kept and not Header.of(row, kind, options).is_generic
            if kept and is_telling and not mistake_in(row, kind, kept.habits.columns):
                return name
        return None

    def score(row: Cells) -> int:
        return len(row) if remembered_kind(row) else known_titles(row)

    others = (encoding for memory in memories.values() for encoding in memory.encodings)
    for encoding in dict.fromkeys([options.encoding, *others]):
        tried = replace(options, encoding=encoding)
        with suppress(Refusal), open_sheets(path, name_of(path, options), tried, score) as sheets:
            rows = [row for sheet in sheets for row in sheet.top]
            remembered = next(filter(None, map(remembered_kind, rows)), None)
            if kind := remembered or likeliest_kind(likeliest_header(rows)):
                return kind
    return None
