"""Columns that nobody has named, but whose titles and values look as if they changed a row.

Each look returns what to say, or None. The words that it goes by are in layout/meanings.toml.
"""

import re
from collections.abc import Callable, Sequence

from planner.importing.formats.sheet import listed
from planner.importing.ignored.survey import Ignored
from planner.importing.kinds import Kind
from planner.importing.layout.meanings import has_word, known
from planner.importing.layout.names import plain, plain_names
from planner.importing.values.calendar import looks_like_date
from planner.importing.values.texts import YES_OR_NO
from planner.importing.values.unit_words import CONTAINERS, read_unit
from planner.planning.network.unusable_places import is_named_unusable
from planner.presenting.words import one_line

FEW_VALUES = 12  # a column with more is free text
EXAMPLES = 3
ANSWERS = YES_OR_NO | {"x": True}


def has_telling_title(column: Ignored, kind: Kind) -> bool:
    return any(
        _is_titled(column, name)
        for name, suspect in known("suspects").items()
        if kind.name in suspect.get("kinds", [kind.name])
    )


def is_flag(column: Ignored) -> bool:
    """Whether it holds only yes and no."""
    flag = known("suspects")["flag"]
    if not column.values or any(value.lower() not in ANSWERS for value in column.values):
        return False
    cues = ", ".join(flag[each] for each in ("words", "reassuring", "openers"))
    return not column.is_numeric or column.name.endswith("?") or has_word(column.name, cues)


def _place(column: Ignored, kind: Kind) -> str | None:
    found = [*filter(is_named_unusable, column.values)] if _is_titled(column, "place") else []
    if not found:
        return None
    return (
        f"the stock in {_some(found)} counts as on hand. To leave it out, pass "
        f'--column "status={column.title}" --status "{one_line(found[0])[:60]}=unusable"'
    )


def _flag(column: Ignored, kind: Kind) -> str | None:
    flag = known("suspects")["flag"]
    if not is_flag(column) or has_word(column.name, flag["harmless"]):
        return None
    answers = {ANSWERS[value.lower()] for value in column.values}
    if (
        len(answers) > 1
        or "x" in map(str.lower, column.values)  # whose no is a blank
        or has_word(column.name, flag["words" if True in answers else "reassuring"])
    ):
        return "it looks like a flag, and is not read. Remove any rows that should not count"
    return None


def _status(column: Ignored, kind: Kind) -> str | None:
    status = known("suspects")["status"]
    words = [value for value in column.values if not looks_like_date(value)]
    telling = [value for value in words if plain(value) in plain_names(status["cells"])]
    if len(column.values) > FEW_VALUES or has_word(column.name, status["of_others"]):
        return None
    if not telling and not (_is_titled(column, "status") and len(words) > 1):
        return None
    remedy = "Remove any rows that should not count"
    if "status" in kind.columns:
        remedy = f'If it is one, pass --column "status={column.title}"'
    return f"it looks like a status, with {_some(telling or words)}, and is not read. {remedy}"


def _unit(column: Ignored, kind: Kind) -> str | None:
    unit = known("suspects")["unit"]
    if column.is_numeric or len(column.values) > FEW_VALUES:
        return None
    read = {value: read_unit(value, None) for value in column.values}
    others = [value for value, each in read.items() if each.number or not each.is_piece]
    words = {read[value].word for value in others if not read[value].is_piece}
    # Under another title, S, M and L are sizes, and "500 g" is what one piece weighs.
    by_values = bool(words & CONTAINERS) and words <= CONTAINERS | plain_names(unit["cells"])
    if not others or has_word(column.name, unit["harmless"]):
        return None
    if not by_values and not _is_titled(column, "unit"):
        return None
    return (
        f"it looks like a unit, with {_some(others)}, but the figures are taken to be in the unit "
        "that stock is counted in"
    )


def _discount(column: Ignored, kind: Kind) -> str | None:
    if _is_titled(column, "discount") and re.search("[1-9]", "".join(column.values)):
        return "it looks like a discount or a surcharge, but costs are taken as they are written"
    return None


def _quantity(column: Ignored, kind: Kind) -> str | None:
    is_harmless = has_word(column.name, known("suspects")["quantity"]["harmless_in"][kind.name])
    if is_harmless or not (_is_titled(column, "quantity") and column.is_numeric and column.differs):
        return None
    *first, last = (field.name for field in kind.fields if field.type == "number")
    names = f"{', '.join(first)} or {last}" if first else last
    return (
        f"it looks like a second quantity, and is not read. To read it as {names}, "
        f'pass --column "{"NAME" if first else last}={column.title}"'
    )


def _is_titled(column: Ignored, name: str) -> bool:
    suspect = known("suspects")[name]
    return has_word(column.name, suspect["words"]) and not has_word(
        column.name, suspect.get("harmless", "")
    )


def _some(values: Sequence[str]) -> str:
    return listed([one_line(value) for value in values[:EXAMPLES]])


SUSPECTS: dict[str, Callable[[Ignored, Kind], str | None]] = {
    "place": _place,
    "flag": _flag,
    "status": _status,
    "unit": _unit,
    "discount": _discount,
    "quantity": _quantity,
}
"""The first that has something to say is heard."""
