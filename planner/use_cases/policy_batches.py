"""Change the policies of many scopes at once."""

from collections.abc import Mapping, Sequence
from typing import Any

from planner.db import policies
from planner.db.database import Database
from planner.db.locks import Lock, take_turn
from planner.errors import Refusal
from planner.planning.policy import Scope, check_settings
from planner.use_cases.policies import SCOPE_NAMES


def change_policies(database: Database, changes: Sequence[Mapping[str, Any]]) -> list[str]:
    """All or none. Each names a scope and its fields, None unsetting one. Return notes to show."""
    notes = []
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        for line, change in enumerate(changes, start=1):
            fields = {key: value for key, value in change.items() if key not in SCOPE_NAMES}
            try:
                scope = Scope(**{name: change.get(name) for name in SCOPE_NAMES})
                settings = check_settings(policies.settings_at(connection, scope) | fields).given()
            except Refusal as refusal:
                raise Refusal(f"items line {line}: {refusal} Nothing was changed.") from None
            unknown = policies.unknown_codes(connection, scope) if settings else {}
            notes += [f'No data has the {name} "{code}" yet.' for name, code in unknown.items()]
            policies.store(connection, scope, settings)
    return notes
