"""Titles that only their values can confirm: "Accepted" may be a quantity, a flag or a date."""

import re
from collections.abc import Collection, Sequence

from planner.importing.formats.sheet import Cells
from planner.importing.layout.matching import Candidates
from planner.importing.values.calendar import looks_like_date
from planner.importing.values.texts import YES_OR_NO


def _is_number(cell: str) -> bool:
    return bool(re.match(r"[-+(.,]?\d", cell)) and not looks_like_date(cell)


def _is_answer(cell: str) -> bool:
    return cell.lower() in YES_OR_NO


def _is_no_answer(cell: str) -> bool:
    return not _is_answer(cell) and cell.lower() != "x"


_FITS = {
    **dict.fromkeys(("accepted_quantity", "rejected_quantity", "output_quantity"), _is_number),
    "shipped_quantity": _is_number,
    **dict.fromkeys(("purchasable", "stocked", "is_default"), _is_answer),
    **dict.fromkeys(("active_until", "expiry_date"), _is_no_answer),
}


def confirmed(found: Candidates, body: Sequence[Cells], chosen: Collection[str]) -> Candidates:
    """Without those of such columns whose first rows hold only something else."""

    def holds(name: str, place: int) -> bool:
        cells = [row[place] for row in body if place < len(row) and row[place]]
        return name in chosen or name not in _FITS or not cells or any(map(_FITS[name], cells))

    return {name: [at for at in places if holds(name, at)] for name, places in found.items()}
