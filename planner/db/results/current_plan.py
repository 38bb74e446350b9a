"""The plan that unresolved alerts rest on."""

from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from planner.db.tables import alerts, item_plans, run_log
from planner.presenting.words import count

NO_PLAN = "There is no plan yet.\nImport your files, then run `planner run`."

_current_id = sa.select(sa.func.max(run_log.c.id)).where(run_log.c.in_history).correlate(None)
_is_current = run_log.c.id == _current_id.scalar_subquery()


def current_run(connection: sa.Connection) -> Any:
    """None before the first plan."""
    columns = run_log.c["id", "as_of", "started_at", "warnings"]
    return connection.execute(sa.select(*columns).where(_is_current)).first()


def is_planned_since(connection: sa.Connection, moment: datetime, day: date) -> bool:
    """Whether the plan was made at or after a moment, and for that day or a later one."""
    run = current_run(connection)
    return bool(run and run.started_at >= moment and run.as_of >= day)


def plan_behind(connection: sa.Connection, alert_id: int) -> Any:
    """The plan's row for an unresolved alert's item, with the plan's date."""
    query = (
        sa.select(item_plans, run_log.c.as_of)
        .join(run_log, run_log.c.id == item_plans.c.run_id)
        .join(alerts, alerts.c.item_id == item_plans.c.item_id)
        .where(alerts.c.id == alert_id, _is_current)
    )
    return connection.execute(query).one()


def notes_on(run: Any, today: date) -> list[str]:
    """What to know before acting on a run's plan."""
    notes: list[str] = (run.warnings or "").splitlines()
    if (age := (today - run.as_of).days) > 0:
        notes.append(f"The plan is {count(age, 'day')} old: it was made for {run.as_of}.")
    return notes
