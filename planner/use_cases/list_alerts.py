"""The alerts, and what has happened to one."""

from collections.abc import Sequence

import sqlalchemy as sa

from planner.alerts import listing
from planner.alerts.current_plan import NO_PLAN, current_run, notes_on
from planner.alerts.listing import NEED_ACTION, view
from planner.alerts.working import find_alert
from planner.config import Config
from planner.db.database import Database
from planner.rows import Rows

history = sa.table(
    "alert_history",
    *map(sa.column, ("alert_id", "changed_at", "change", "changed_by", "detail")),
    schema="planner",
)


def list_alerts(
    database: Database,
    *,
    states: Sequence[str] = NEED_ACTION,
    kind: str | None = None,
    sku: str | None = None,
    location: str | None = None,
    supplier: str | None = None,
    limit: int | None = None,
    offset: int = 0,
) -> Rows:
    """Rows of reorder_alerts, most urgent first."""
    with database.snapshot() as connection:
        codes = listing.known_codes(connection, sku=sku, location=location, supplier=supplier)
        query = listing.select_alerts(
            view.c.state.in_(states),
            view.c.kind == kind if kind else sa.true(),
            *(view.c[column] == code for column, code in codes.items()),
        )
        return listing.read(connection, query.limit(limit).offset(offset))


def plan_notes(database: Database, config: Config) -> list[str]:
    """What to know before acting on the alerts, or on there being none."""
    with database.snapshot() as connection:
        run = current_run(connection)
    return notes_on(run, config.today()) if run else [NO_PLAN]


def alert_history(database: Database, config: Config, alert_id: int) -> Rows:
    """Oldest first."""
    with database.snapshot() as connection:
        find_alert(connection, alert_id)
        connection.execute(sa.select(sa.func.set_config("timezone", config.timezone.key, True)))
        query = sa.select(history).where(history.c.alert_id == alert_id)
        in_order = query.order_by(history.c.change == "resolved", history.c.changed_at)
        return listing.read(connection, in_order)
