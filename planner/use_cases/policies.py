"""Set, unset and list policies."""

from collections.abc import Mapping
from typing import Any

from planner.db import policies
from planner.db.database import Database
from planner.db.locks import Lock, take_turn
from planner.planning.policy import DEFAULTS, KEYS, Scope, check_settings
from planner.rows import Rows

SCOPE_NAMES = ("sku", "location", "category", "supplier", "abc")


def change_policy(database: Database, scope: Scope, changes: Mapping[str, Any]) -> list[str]:
    """Set the given fields at one scope, and unset those given as None. Return notes to show."""
    check_settings(changes)
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        settings = check_settings(policies.settings_at(connection, scope) | dict(changes)).given()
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
    defaults = [("default", *pair) for pair in DEFAULTS.given().items() if pair[0] not in replaced]
    return Rows(("scope", "setting", "value"), given if within.named() else defaults + given)
