"""List and remove stored rows of events, forecasts and the like."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import date

from planner.db.catalogue import lists, removal
from planner.db.connections.locks import Lock, take_turn
from planner.db.database import Connection, Database
from planner.db.journal import entries
from planner.db.journal.reverting import keep_writers_out
from planner.db.running.run_lock import sole_run
from planner.errors import Conflict, NotFound, Refusal
from planner.importing.kinds import KINDS
from planner.importing.stores.catalogue import MAIN
from planner.importing.values.texts import YES_OR_NO
from planner.presenting.rows import Rows
from planner.presenting.words import count, one_line, some_of

LISTS = {name: each.title or KINDS[name].title for name, each in lists.LISTINGS.items()}
"""The title of each."""

READERS: dict[tuple[str, ...], tuple[Callable[[str], object], str, str]] = {
    ("date", "valid_from", "valid_to"): (date.fromisoformat, "a date", "2026-03-09"),
    ("quantity", "unit_size"): (float, "a number", "500"),
    ("active",): (lambda text: YES_OR_NO[text.lower()], "yes or no", "yes"),
}
"""For the columns that are not text, by how their names end."""

ROWS_OF = {
    "demand_observations": "sale",
    "stock_figures": "stock figure",
    "lead_time_receipts": "order line",
    "promised_lines": "line of a customer order",
    "offers": "offer",
    "kits": "part of a kit",
    "supply_routes": "supply route",
    "events": "event",
    "own_forecasts": "forecast",
    "stockouts": "stockout",
    "exclusions": "excluded day",
    "policy_settings": "policy",
}
"""What a row is called in each table that loses some with a SKU or a location."""
PLURALS = {
    "part of a kit": "parts of kits",
    "policy": "policies",
    "line of a customer order": "lines of customer orders",
}

Typed = Mapping[str, str]
"""The value that each named column must have, as text. An empty one stands for a blank."""


@dataclass(frozen=True)
class Removed:
    rows: int
    along: Counter[str]
    """What went with a SKU or a location, by its name in ROWS_OF."""
    removal_id: int | None
    """For an undo. None if nothing went."""

    def along_in_words(self) -> str:
        return ", ".join(count(rows, noun, PLURALS.get(noun)) for noun, rows in self.along.items())


def key_of(kind: str) -> tuple[str, ...]:
    """The columns that rows can be chosen by. Together they name one row."""
    if kind not in LISTS:
        raise NotFound(
            f'"{one_line(kind)}" is not a kind that can be listed or removed.\n'
            f"Choose from {', '.join(LISTS)}."
        )
    return lists.LISTINGS[kind].key


def goes_whole(kind: str) -> bool:
    """Whether a row takes all that is stored about it along."""
    return lists.LISTINGS[kind].goes_whole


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


def remove_stored(
    database: Database,
    kind: str,
    only: Typed,
    *,
    everything: bool = False,
    dry_run: bool = False,
) -> Removed:
    """An undo takes it back."""
    filters = _filters(kind, only)
    if bool(filters) == everything:
        raise Refusal(
            f"Say which {kind} to remove, or that all should go, but not both. "
            f"Nothing was removed.\nRows are chosen by {', '.join(key_of(kind))}."
        )
    words = ", ".join(f"{name}={value}" for name, value in filters.items() if value is not None)
    along = Counter[str]()
    no_run = sole_run(database) if goes_whole(kind) else nullcontext()
    with no_run, database.connect() as connection:
        take_turn(connection, Lock.LOAD)
        entry = entries.begin(connection, "removal", kind, "all" if everything else words)
        if goes_whole(kind):
            rows, along = _remove_whole(connection, kind, filters)
        else:
            rows = lists.remove(connection, kind, filters)
        if filters and not rows:
            raise NotFound(f"No stored {kind} match. Nothing was removed.\nList them to see why.")
        entries.complete(connection, entry, removed=rows + along.total())
        if rows and not dry_run:
            connection.commit()
    return Removed(rows, along, entry.import_id if rows and not dry_run else None)


def _remove_whole(
    connection: Connection, kind: str, filters: lists.Filters
) -> tuple[int, Counter[str]]:
    table = lists.LISTINGS[kind].table
    keep_writers_out(connection)
    ids = lists.ids(connection, kind, filters)
    if kind == "places" and set(ids) & set(lists.ids(connection, kind, {"location": MAIN})):
        raise Refusal(
            f'The location "{MAIN}" has all the rows that name none. Nothing was removed.\n'
            "Name another location."
        )
    if orders := removal.open_orders_of(connection, table, ids):
        raise Conflict(
            f"It is on an order that was placed here and is still open: {some_of(orders, 3)}. "
            "Nothing was removed.\nCancel or receive that first."
        )
    removed = removal.remove_whole(connection, table, ids)
    return len(ids), +Counter({noun: removed[name] for name, noun in ROWS_OF.items()})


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
