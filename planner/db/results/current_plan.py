"""The plan that unresolved alerts rest on."""

from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from planner.db.rows import row_as
from planner.db.tables import run_log
from planner.errors import NotFound
from planner.presenting.words import count

NO_PLAN = "There is no plan yet.\nImport your files, then run `planner run`."

_current_id = sa.select(sa.func.max(run_log.c.id)).where(run_log.c.in_history).correlate(None)
_is_current = run_log.c.id == _current_id.scalar_subquery()


class Run(NamedTuple):
    """Of its row in run_log."""

    id: int
    as_of: date
    started_at: datetime
    warnings: str | None
    replans: int


def current_run(connection: sa.Connection) -> Run | None:
    """None before the first plan."""
    columns = run_log.c["id", "as_of", "started_at", "warnings", "replans"]
    return row_as(Run, connection.execute(sa.select(*columns).where(_is_current)))


def existing_run(connection: sa.Connection) -> Run:
    """The current one, for what cannot be done without a plan."""
    if not (run := current_run(connection)):
        raise NotFound(NO_PLAN)
    return run


def is_planned_since(connection: sa.Connection, moment: datetime, day: date) -> bool:
    """Whether the plan was made at or after a moment, and for that day or a later one."""
    run = current_run(connection)
    return bool(run and run.started_at >= moment and run.as_of >= day)


def notes_on(run: Run, today: date) -> list[str]:
    """What to know before acting on a run's plan."""
    notes = (run.warnings or "").splitlines()
    if (age := (today - run.as_of).days) > 0:
        notes.append(f"The plan is {count(age, 'day')} old: it was made for {run.as_of}.")
    return notes
