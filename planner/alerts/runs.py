"""What the end of a run means for alerts. Both hooks work inside the run's own transaction."""

from dataclasses import dataclass

import sqlalchemy as sa

from planner.db.bulk import execute


@dataclass(frozen=True)
class AlertChanges:
    opened: int
    resolved: int
    warnings: list[str]


def plan_published(connection: sa.Connection, run_id: int) -> AlertChanges:
    """Bring the alerts in line with the run's plan."""
    changed = execute(connection, "reconcile_alerts", run_id=run_id).one()
    return AlertChanges(changed.opened, changed.resolved, [])


def run_failed(connection: sa.Connection, run_id: int) -> None:
    """Alerts stay as the last good run left them."""
