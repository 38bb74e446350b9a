"""Set, unset and list policies."""

from collections.abc import Mapping, Sequence
from typing import Any

from planner.db.catalogue import policies
from planner.db.connections.locks import Lock, take_turn
from planner.db.database import Connection, Database
from planner.errors import Refusal
from planner.planning.settings.definitions import DEFAULTS, KEYS, check_settings
from planner.planning.settings.scope import SCOPE_NAMES, Scope
from planner.presenting.rows import Rows


def change_policy(database: Database, scope: Scope, changes: Mapping[str, Any]) -> list[str]:
    """Set the given fields at one scope, and unset those given as None. Return notes to show."""
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        return _change(connection, scope, changes)


def change_policies(database: Database, changes: Sequence[Mapping[str, Any]]) -> list[str]:
    """All or none. Each names a scope beside its fields."""
    notes = []
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        for line, change in enumerate(changes, start=1):
            fields = {key: value for key, value in change.items() if key not in SCOPE_NAMES}
            try:
                notes += _change(connection, Scope(*map(change.get, SCOPE_NAMES)), fields)
            except Refusal as refusal:
                raise Refusal(f"items line {line}: {refusal} Nothing was changed.") from None
    return notes


def _change(connection: Connection, scope: Scope, changes: Mapping[str, Any]) -> list[str]:
    settings = check_settings(
        policies.settings_at(connection, scope) | dict(changes), scope
    ).given()
    unknown = policies.unknown_codes(connection, scope) if settings else {}
    policies.store(connection, scope, settings)
    return [
        f'No data has the {name} "{code}" yet. Check its spelling.'
        for name, code in unknown.items()
    ]


def list_policies(database: Database, within: Scope) -> Rows:
    """One row for each scope, in the form of a policies file."""
    with database.snapshot() as connection:
        found = policies.every_policy(connection, within)
    columns = (*SCOPE_NAMES, *KEYS)
    return Rows(columns, [[row[name] for name in columns] for row in found])


def list_settings(database: Database, within: Scope) -> Rows:
    """One row for each field that is set, after the defaults that no global policy replaces."""
    given = [
        (str(Scope(**{name: row[name] for name in SCOPE_NAMES})), key, row[key])
        for row in list_policies(database, within).records()
        for key in KEYS
        if row[key] is not None
    ]
    replaced = {key for scope, key, _ in given if scope == "global"}
    defaults = [("default", *pair) for pair in DEFAULTS.items() if pair[0] not in replaced]
    return Rows(("scope", "setting", "value"), given if within.named() else defaults + given)
