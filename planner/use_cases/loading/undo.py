"""Take back an import or a removal: all of it or none, and never what was changed after it."""

from collections import Counter
from dataclasses import dataclass

from planner.config import Config
from planner.db.connections.locks import Lock, take_turn
from planner.db.database import Connection, Database
from planner.db.journal import clashes, entries, reverting, unused
from planner.db.journal.clashes import Clash
from planner.db.journal.entries import Logged
from planner.db.running.run_lock import sole_run
from planner.errors import Conflict, NotFound
from planner.importing.summary import Changes
from planner.presenting.words import count, some_of

NOUNS = {"skus": "SKU", "locations": "location", "suppliers": "supplier"}
WAYS = {"sql": "in SQL", "api": "through the API", "page": "on a page", "command": "by a command"}
CLASHES_NAMED = 5


class Touched(Conflict):
    """Some rows have changed since. Its arguments are the cause and the remedy."""

    @property
    def cause(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return "\n".join(self.args)


@dataclass(frozen=True)
class Undone:
    logged: Logged
    """As it was before."""
    dry_run: bool
    removed: Counter[str]
    """The codes that went with it, by table."""
    left: list[str]
    """What has touched the rows that stay as they are."""
    superseded: int

    def __str__(self) -> str:
        logged, did = self.logged, "Would undo" if self.dry_run else "Undid"
        lines = [f"{did} {described(logged)}: {changes_of(logged)}."]
        if gone := [count(n, NOUNS[table]) for table, n in self.removed.items() if table in NOUNS]:
            lines.append(f"Gone with it: {', '.join(gone)}.")
        made = {table: getattr(logged, f"new_{table}") - self.removed[table] for table in NOUNS}
        if kept := [count(n, NOUNS[table]) for table, n in made.items() if n > 0]:
            lines.append(f"Kept, because other data uses them now: {', '.join(kept)}.")
        if self.left:
            lines += ["These later changes stay:", *(f"  {each}" for each in self.left)]
        if self.superseded:
            rows = count(self.superseded, "old row")
            lines.append(f"Left out {rows}, whose day has been given a new figure since.")
        if logged.kind == "sync":
            lines.append("The next sync reads the source again, so correct it there first.")
        dry = "This was a dry run: nothing was changed."
        return "\n".join([*lines, dry if self.dry_run else "The next run applies it."])


def undo(
    database: Database,
    config: Config,
    import_id: int | None = None,
    *,
    keep_changes: bool = False,
    dry_run: bool = False,
) -> Undone:
    """Without an id, the latest import that stands. With `keep_changes`, its untouched rows."""
    with sole_run(database), database.connect() as connection:
        take_turn(connection, Lock.LOAD)
        logged = _standing(connection, config, import_id)
        reverting.keep_writers_out(connection)
        _refuse_if_repeated(connection, logged)
        touched = clashes.clashes_with(connection, logged.entry_id)
        left = _in_words(touched, config)
        if touched and not keep_changes:
            raise _touched(logged, touched, left)

        undo_entry_id = entries.new_entry(connection)
        entries.switch_off(connection)
        entries.mark_undone(connection, logged.id, undo_entry_id)
        superseded = reverting.revert(connection, logged.id, logged.entry_id, undo_entry_id)
        removed = unused.remove_unused(connection, logged.entry_id)
        if not dry_run:
            connection.commit()
    return Undone(logged, dry_run, +removed, left, superseded)


def described(logged: Logged) -> str:
    if logged.action == "removal":
        return f"removal {logged.id}, of {logged.kind} ({logged.file})"
    if logged.kind == "sync":
        return f"import {logged.id}, a sync of {logged.file}"
    return f"import {logged.id}, of {logged.kind} from {logged.file}"


def changes_of(logged: Logged) -> str:
    changes = Changes(logged.added, logged.changed, 0, logged.removed, logged.closed)
    return str(changes) if changes.written else "it had changed nothing"


def _standing(connection: Connection, config: Config, import_id: int | None) -> Logged:
    if not (logged := entries.find(connection, import_id)):
        cause = "no import to undo" if import_id is None else f"no import {import_id}"
        raise NotFound(f"There is {cause}. Nothing was changed.\nLook at the list of imports.")
    if logged.state == "undone":
        raise Conflict(
            f"{_capital(described(logged))}, was undone already, by {logged.undone_by}. "
            "Nothing was changed.\nTo have it back, import the file again."
        )
    if logged.state == "final":
        raise Conflict(
            f"The old values of {described(logged)}, are no longer kept. Nothing was changed.\n"
            "Import the right file over it, or restore a backup. "
            f"PLANNER_KEEP_UNDO_DAYS is {config.keep_undo_days}."
        )
    return logged


def _refuse_if_repeated(connection: Connection, logged: Logged) -> None:
    if repeats := clashes.repeats_of(connection, logged.id):
        named = some_of([f"import {each.import_id} ({each.name})" for each in repeats], 3)
        raise Conflict(
            f"{_capital(described(logged))}, cannot be undone, since a later file has rows that "
            f"may be the same: {named}. Nothing was changed.\nUndo the later ones first."
        )


def _touched(logged: Logged, touched: list[Clash], named: list[str]) -> Touched:
    only_imports = all(each.import_id for each in touched)
    first = "Undo the later ones first, or pass" if only_imports else "Pass"
    cause = f"{_capital(described(logged))}, has rows that were touched since. Nothing was changed."
    return Touched(
        "\n  ".join([cause, *named]), f"{first} --keep-changes to take back only the other rows."
    )


def _in_words(touched: list[Clash], config: Config) -> list[str]:
    def one(clash: Clash) -> str:
        rows = count(clash.rows, "row") + (f", such as {clash.code}" if clash.code else "")
        if clash.made_at is None:
            return f"Demand that has come since in the period that it set: {rows}."
        when = f"{clash.made_at.astimezone(config.timezone):%Y-%m-%d %H:%M}"
        if clash.action:
            what = f"{clash.action.capitalize()} {clash.import_id} ({clash.name})"
        else:
            what = f"A change {WAYS.get(clash.via or '', clash.via)}"
        return f"{what}, by {clash.made_by} at {when}: {rows}."

    more = len(touched) - CLASHES_NAMED
    return [*map(one, touched[:CLASHES_NAMED]), *([f"And {more:,} more."] if more > 0 else [])]


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
