"""What was imported and changed, by whom, and whether the plan has taken it in."""

from pydantic import BaseModel, Field

from planner.config import Config
from planner.db.connections.sessions import show_times_in
from planner.db.database import Database
from planner.db.journal import changes, entries
from planner.db.results.current_plan import current_run
from planner.errors import NotFound, Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import one_line


class ChangeFilter(BaseModel):
    sku: str | None = Field(
        default=None, max_length=255, description="Only the changes to this SKU."
    )
    what: str | None = Field(
        default=None, max_length=255, description=f"One of {', '.join(changes.KINDS)}."
    )
    import_id: int | None = Field(
        default=None, ge=1, le=2**31 - 1, description="Only this import's."
    )


def list_imports(database: Database, config: Config, limit: int, before: int | None = None) -> Rows:
    """Rows of the view `imports`, the newest first."""
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return entries.newest(connection, limit, before)


def find_import(database: Database, import_id: int) -> entries.Logged:
    with database.snapshot() as connection:
        if not (logged := entries.find(connection, import_id)):
            raise NotFound(f"There is no import {import_id}.\nLook at the list of imports.")
        return logged


def list_changes(
    database: Database,
    config: Config,
    only: ChangeFilter,
    limit: int,
    before: int | None = None,
    *,
    with_access: bool = True,
) -> Rows:
    """Rows of the view `changes`: all the fields of the newest `limit` changes."""
    if only.what and only.what not in changes.KINDS:
        raise Refusal(
            f'No change is to a "{one_line(only.what)}".\nChoose from {", ".join(changes.KINDS)}.'
        )
    if only.sku and not only.sku.isprintable():
        raise Refusal("The SKU holds a control character.\nType it again.")
    kinds = [only.what] if only.what else changes.KINDS
    shown = [what for what in kinds if with_access or what not in changes.OF_ACCESS]
    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        return changes.newest(connection, shown, only.sku, only.import_id, limit, before)


def access_changes(database: Database, limit: int) -> Rows:
    """The fields of the newest changes to people and tokens."""
    with database.snapshot() as connection:
        return changes.of_access(connection, limit)


def change_after_plan(database: Database, *, of_imports: bool = False) -> entries.LastChange | None:
    """The journal's latest entry that the plan has not taken in. None too if there is no plan."""
    with database.snapshot() as connection:
        if not (run := current_run(connection)):
            return None
        return entries.last_change_since(connection, run.id, of_imports=of_imports)
