"""Suggest a header's kind of file, and catch one that is plainly not what it is said to be."""

from collections.abc import Mapping
from dataclasses import dataclass

from planner.errors import Refusal
from planner.importing.formats.sheet import Cells, listed
from planner.importing.kinds import KINDS, Kind
from planner.importing.layout.likeness import SURE, Likeness, kind_signs, likeness
from planner.importing.layout.names import as_written

MOST_NAMED = 4
LACK = 3
"""The points that a kind loses for each column that it needs and the header lacks."""


@dataclass(frozen=True)
class Mistake:
    """A file was offered as one kind, and its titles show it to be another."""

    offered: str
    actual: str
    titles: Cells

    @property
    def remedy(self) -> str:
        return f"Import it with `planner import {self.actual}`"

    def refusal(self, file_name: str) -> Refusal:
        return Refusal(
            f"{file_name} looks like {self.actual}, not {self.offered}: it has "
            f"{listed(self.titles[:MOST_NAMED])}. Nothing was imported.\n"
            f"{self.remedy}, or pass --insist to read it as {self.offered}."
        )


def likeliest_kind(header: Cells) -> str | None:
    """None if no title speaks for any."""
    looks = [each for each in _looks(header) if _has_support(each, header)]
    possible = [each for each in looks if not (_rivals(each, looks) or _rather(each))]
    return max(possible or looks, key=_merit).kind.name if looks else None


def mistake_in(header: Cells, kind: Kind, chosen: Mapping[str, str]) -> Mistake | None:
    """A title that the user has `chosen` for a column counts as that column's own name."""
    own_names = {as_written(title): name for name, title in chosen.items() if title}
    offered = likeness([own_names.get(as_written(title), title) for title in header], kind)
    if not (rivals := _rivals(offered, _looks(header))):
        other = _rather(offered)
        titles = [header[place] for place in sorted(offered.rather[other])] if other else []
        return Mistake(kind.name, other, titles) if other else None
    actual = max(rivals, key=_merit)
    shown = actual.signs(but=offered.familiar | offered.tolerated) or actual.familiar
    return Mistake(kind.name, actual.kind.name, [header[place] for place in sorted(shown)])


def _looks(header: Cells) -> list[Likeness]:
    return [likeness(header, KINDS[name]) for name in kind_signs()]


def _has_support(look: Likeness, header: Cells) -> bool:
    """Many a file has an item and a date, and is no list of stockouts for that."""
    has_figures = bool(look.figures) and not look.lacking
    return has_figures or bool(look.points()) or 0 < len(look.familiar) == sum(map(bool, header))


def _rather(look: Likeness) -> str | None:
    """An order with a supplier and no customer is a purchase, whatever else it has or lacks."""
    others = (other for other, places in look.rather.items() if places)
    return None if look.sure else next(others, None)


def _rivals(offered: Likeness, looks: list[Likeness]) -> list[Likeness]:
    sources = kind_signs()[offered.kind.name].get("made_from", ())
    if max(looks, key=_merit).kind.name in sources:
        return []
    akin = offered.kind.name, *sources
    return [each for each in looks if each.kind.name not in akin and _is_plainly(each, offered)]


def _is_plainly(other: Likeness, offered: Likeness) -> bool:
    """Only the titles that one of the two kinds cannot account for speak for the other."""
    if other.lacking or offered.is_sure(but=other.familiar):
        return False
    # A file with the offered kind's figure is another only if that has a claim to the same column.
    if offered.figures and not (other.kind.figure and other.figures <= offered.figures):
        return False
    against = other.points(but=offered.familiar | offered.tolerated)
    return against - offered.points(but=other.familiar) >= SURE


def _merit(look: Likeness) -> tuple[bool, bool, bool, int]:
    """Sales have an item's name and cost too, but a list of items has no date and quantity."""
    needed = sum(field.required for field in look.kind.fields)
    is_movement = bool(look.kind.figure) and needed >= 3 and not look.lacking
    named = sum(map(bool, look.columns.values()))
    points = named + look.points() - LACK * look.lacking
    return look.is_export, is_movement, is_movement and bool(look.sure), points
