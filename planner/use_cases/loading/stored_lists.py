"""List and remove stored rows of events, forecasts and the like."""

from collections.abc import Callable, Mapping
from datetime import date

from planner.db import lists
from planner.db.database import Database
from planner.db.locks import Lock, take_turn
from planner.errors import NotFound, Refusal
from planner.importing.kinds import KINDS
from planner.importing.values.texts import YES_OR_NO
from planner.rows import Rows
from planner.words import one_line

__all__ = ["LISTS", "count_small_lists", "count_stored", "key_of", "list_stored", "remove_stored"]

LISTS = {name: each.title or KINDS[name].title for name, each in lists.LISTINGS.items()}
"""The title of each."""

READERS: dict[tuple[str, ...], tuple[Callable[[str], object], str, str]] = {
    ("date", "valid_from", "valid_to"): (date.fromisoformat, "a date", "2026-03-09"),
    ("quantity", "unit_size"): (float, "a number", "500"),
    ("active",): (lambda text: YES_OR_NO[text.lower()], "yes or no", "yes"),
}
"""For the columns that are not text, by how their names end."""

Typed = Mapping[str, str]
"""The value that each named column must have, as text. An empty one stands for a blank."""


def key_of(kind: str) -> tuple[str, ...]:
    """The columns that rows can be chosen by. Together they name one row."""
    if kind not in LISTS:
        raise NotFound(
            f'"{one_line(kind)}" is not a kind that can be listed or removed.\n'
            f"Choose from {', '.join(LISTS)}."
        )
    return lists.LISTINGS[kind].key


def list_stored(
    database: Database, kind: str, only: Typed, offset: int = 0, limit: int | None = None
) -> Rows:
    filters = _filters(kind, only)
    with database.snapshot() as connection:
        return lists.read(connection, kind, filters, offset, limit)


def count_stored(database: Database, kind: str, only: Typed) -> int:
    filters = _filters(kind, only)
    with database.snapshot() as connection:
        return lists.size(connection, kind, filters)


def count_small_lists(database: Database) -> dict[str, int]:
    small = (kind for kind, listing in lists.LISTINGS.items() if not listing.is_large)
    return {kind: count_stored(database, kind, {}) for kind in small}


def remove_stored(database: Database, kind: str, only: Typed, *, everything: bool = False) -> int:
    filters = _filters(kind, only)
    if bool(filters) == everything:
        raise Refusal(
            f"Say which {kind} to remove, or that all should go, but not both. "
            f"Nothing was removed.\nRows are chosen by {', '.join(key_of(kind))}."
        )
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        removed = lists.remove(connection, kind, filters)
    if filters and not removed:
        raise NotFound(f"No stored {kind} match. Nothing was removed.\nList them to see why.")
    return removed


def _filters(kind: str, only: Typed) -> lists.Filters:
    key = key_of(kind)
    if unknown := [name for name in only if name not in key]:
        raise Refusal(
            f'Rows of {kind} cannot be chosen by "{one_line(unknown[0])}".\nUse {", ".join(key)}.'
        )
    return {name: _value(name, text.strip()) for name, text in only.items()}


def _value(name: str, text: str) -> object:
    if not text.isprintable():
        raise Refusal(f"{name} holds a control character.\nType it again.")
    for endings, (read, kind, example) in READERS.items():
        if text and name.endswith(endings):
            try:
                return read(text)
            except (ValueError, KeyError):
                raise Refusal(
                    f'{name} "{text}" is not {kind}.\nWrite it as in {example}.'
                ) from None
    return text or None
