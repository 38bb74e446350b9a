"""What has touched an import's rows since it was made.

This leaves temporary tables for `reverting`: `later`, the entries that came after it and still
stand; `touched_rows`, the subjects that they share with it; and `own_days` and `touched_days`.
"""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.copying.bulk import analyse_temporary
from planner.db.journal.entries import IN_GROUPS
from planner.db.journal.statements import run
from planner.db.rows import rows_as
from planner.db.statements import execute
from planner.db.tables import skipped_rows


class Clash(NamedTuple):
    """A row of undo_clashes.sql. The first three are None unless it is an import or a removal."""

    import_id: int | None
    action: str | None
    name: str | None
    made_at: datetime | None  # None for demand that has only come since
    made_by: str | None
    via: str | None
    rows: int
    code: str | None


class Repeat(NamedTuple):
    import_id: int
    name: str


def clashes_with(connection: sa.Connection, entry_id: int) -> list[Clash]:
    """One for each later entry that stands in the way."""
    for step in ("undo_later_entries", "undo_subjects", "undo_own_days"):
        execute(connection, step, entry_id=entry_id)
    analyse_temporary(connection, "later", "own_days")
    for table in (*IN_GROUPS, skipped_rows):
        run(connection, "undo_subjects_of_ids", table, entry_id=entry_id)
    analyse_temporary(connection, "subjects")
    for step in ("undo_touched_rows", "undo_touched_days", "undo_touched_periods"):
        execute(connection, step, entry_id=entry_id)
    analyse_temporary(connection, "touched_rows", "touched_days")
    return rows_as(Clash, execute(connection, "undo_clashes", entry_id=entry_id))


def repeats_of(connection: sa.Connection, import_id: int) -> list[Repeat]:
    """Later imports that may rest on this one's rows, with no record of which. The newest first."""
    return rows_as(Repeat, execute(connection, "undo_repeats", import_id=import_id))
