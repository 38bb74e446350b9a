"""Rows of data that pass for a header, because a cell of theirs is a word such as "product"."""

import re
from collections.abc import Sequence

from planner.importing.formats.sheet import Cells
from planner.importing.layout.matching import Candidates
from planner.importing.layout.names import names_for, plain
from planner.importing.values.calendar import looks_like_date

NARROWEST_TABLE = 2


def is_data(top: Sequence[Cells], row: int, found: Candidates, kind: str) -> bool:
    """`found` are the columns that the row seems to name. Two usual names settle it as a header."""
    cells = top[row]
    named = {name: places[0] for name, places in found.items() if places}
    usual = [name for name, at in named.items() if plain(cells[at]) in names_for(kind, name)[0]]
    if not named or (usual and len(named) > 1):
        return False
    continues = _continues_a_table(top, row)
    if usual and not continues:
        return False
    if any(map(_is_number, cells)) or any(_recurs(top, row, at) for at in named.values()):
        return True
    return continues and len(named) == 1 and not usual and not any(map(looks_like_date, cells))


def _continues_a_table(top: Sequence[Cells], row: int) -> bool:
    """Whether the row above it is at least as full, as a title would not be."""
    above, own = (sum(map(bool, cells)) for cells in (top[row - 1] if row else (), top[row]))
    return above >= max(own, NARROWEST_TABLE)


def _recurs(top: Sequence[Cells], row: int, place: int) -> bool:
    """In its column, and not just because the header is repeated on each page."""
    own = top[row]
    return any(cells[place : place + 1] == own[place : place + 1] and cells != own for cells in top)


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"-?\d[\d.,]*", cell)) and not looks_like_date(cell)
