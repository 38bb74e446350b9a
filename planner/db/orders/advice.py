"""The open lines that are late, or not needed."""

from typing import Any

import sqlalchemy as sa

from planner.db.statements import execute
from planner.db.tables import alerts, plan_advice


def lines(
    connection: sa.Connection, supplier: str | None, location: str | None
) -> list[dict[str, Any]]:
    """Rows of order_advice.sql."""
    found = execute(connection, "order_advice", supplier=supplier, location=location)
    return [dict(row) for row in found.mappings()]


def of_item(connection: sa.Connection, run_id: int, item_id: int) -> list[Any]:
    """On the orders that the item counts on."""
    query = plan_advice.select().filter_by(run_id=run_id, item_id=item_id)
    return list(connection.execute(query.order_by(plan_advice.c.advice.desc())))


def is_lacking(connection: sa.Connection) -> bool:
    """A plan that an earlier release made has alerts to expedite, and names no order."""
    unnamed = alerts.c.kind == "expedite", alerts.c.state != "resolved", alerts.c.order_id.is_(None)
    return bool(connection.scalar(sa.select(sa.exists().where(*unnamed))))
