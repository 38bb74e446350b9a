"""What a new or revised plan means for alerts. Each hook works inside its caller's transaction."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from planner.alerts import announcements, messages
from planner.db.buying.alert_changes import note_cause
from planner.db.copying.bulk import allow_nested_loops
from planner.db.rows import row_as, the_row_as
from planner.db.statements import execute
from planner.db.tables import run_log

SMALLEST_SURGE = 10  # items; fewer can double by chance


@dataclass(frozen=True)
class AlertChanges:
    opened: int
    resolved: int
    warnings: list[str]


@dataclass(frozen=True)
class _Changed:
    """The ids of alerts."""

    opened: list[int]
    reopened: list[int]
    resolved: list[int]


class _Run(NamedTuple):
    """The counts are known only of one that has succeeded, and the error of one that has failed."""

    as_of: date
    status: str
    items: int
    to_buy: int
    error: str


def plan_published(connection: sa.Connection, run_id: int) -> AlertChanges:
    """Bring the alerts in line with the run's plan, and write the messages about that."""
    run = _the_run(connection, run_id)
    previous = _latest(connection, run_log.c.id < run_id, run_log.c.status == "succeeded")
    surge = surge_warning(previous.to_buy, run.to_buy, run.items) if previous else None

    changed = _reconcile(connection, run_id, by_run=run_id, only=None)
    woken = wake_snoozed(connection, run.as_of)
    announcements.announce_opened(connection, changed.opened + changed.reopened + woken, surge)
    announcements.announce_resolved(connection, changed.resolved)

    feeds = execute(connection, "track_late_feeds", run_id=run_id)
    newly_late = {feed.location: feed.detail for feed in feeds}
    announcements.announce_late_feeds(connection, run_id, run.as_of, newly_late)
    return AlertChanges(len(changed.opened), len(changed.resolved), [surge] if surge else [])


def plan_revised(
    connection: sa.Connection, run_id: int, item_ids: list[int], who: str, cause: str
) -> AlertChanges:
    """Likewise, for the items whose figures a change to an order has just revised."""
    changed = _reconcile(connection, run_id, by_run=None, only=item_ids)
    note_cause(connection, changed.opened + changed.resolved, who, cause)
    return _announce(connection, changed)


def items_replanned(connection: sa.Connection, run_id: int, item_ids: list[int]) -> AlertChanges:
    """Likewise, for the items that have just been planned again."""
    return _announce(connection, _reconcile(connection, run_id, by_run=run_id, only=item_ids))


def _announce(connection: sa.Connection, changed: _Changed) -> AlertChanges:
    announcements.announce_opened(connection, changed.opened + changed.reopened)
    announcements.announce_resolved(connection, changed.resolved)
    allow_nested_loops(connection, True)
    return AlertChanges(len(changed.opened), len(changed.resolved), [])


def run_failed(connection: sa.Connection, run_id: int) -> None:
    """Tell every channel, unless this was a retry of a run that had failed too."""
    run = _the_run(connection, run_id)
    previous = _latest(connection, run_log.c.id < run_id)
    if not (previous and previous.status == "failed" and previous.as_of == run.as_of):
        cause = run.error.partition("\n")[0]
        announcements.announce(connection, messages.run_failure(run_id, run.as_of, cause))


def wake_snoozed(connection: sa.Connection, day: date) -> list[int]:
    return list(execute(connection, "wake_alerts", day=day).scalars())


def surge_warning(before: int, now: int, items: int) -> str | None:
    """A caution if the buy list has more than doubled, or grown by a quarter of all items."""
    growth = now - before
    if growth < SMALLEST_SURGE or (growth <= before and growth < items / 4):
        return None
    return (
        f"The buy list jumped from {before:,} to {now:,} items in one run. "
        "Check the latest stock and orders files before ordering."
    )


def _reconcile(
    connection: sa.Connection, run_id: int, by_run: int | None, only: list[int] | None
) -> _Changed:
    allow_nested_loops(connection, False)
    found = execute(connection, "reconcile_alerts", run_id=run_id, by_run=by_run, only=only)
    return the_row_as(_Changed, found)


def _latest(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> _Run | None:
    query = sa.select(*run_log.c[_Run._fields]).where(*conditions)
    return row_as(_Run, connection.execute(query.order_by(run_log.c.id.desc()).limit(1)))


def _the_run(connection: sa.Connection, run_id: int) -> _Run:
    query = sa.select(*run_log.c[_Run._fields]).where(run_log.c.id == run_id)
    return the_row_as(_Run, connection.execute(query))
