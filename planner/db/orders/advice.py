"""The open lines that are late, or not needed."""

from datetime import date
from typing import NamedTuple, TypedDict

import sqlalchemy as sa

from planner.db.rows import rows_as
from planner.db.statements import execute
from planner.db.tables import alerts, plan_advice


class AdvisedLine(TypedDict):
    """A row of order_advice.sql."""

    advice: str
    order_id: int
    po: str
    supplier: str | None
    from_location: str | None
    item_id: int
    sku: str
    name: str | None
    location: str
    due_date: date
    quantity: float
    value: float | None
    needed_on: date | None
    units_at_risk: float | None
    sales_at_risk: float | None
    is_snoozed: bool


class Advice(NamedTuple):
    """Of a row of plan_advice."""

    order_id: int
    due_date: date
    advice: str
    quantity: float
    needed_on: date | None
    units_at_risk: float | None
    sales_at_risk: float | None


def lines(
    connection: sa.Connection, supplier: str | None, location: str | None
) -> list[AdvisedLine]:
    found = execute(connection, "order_advice", supplier=supplier, location=location)
    return rows_as(AdvisedLine, found)


def of_item(connection: sa.Connection, run_id: int, item_id: int) -> list[Advice]:
    """On the orders that the item counts on."""
    query = sa.select(*plan_advice.c[Advice._fields]).filter_by(run_id=run_id, item_id=item_id)
    return rows_as(Advice, connection.execute(query.order_by(plan_advice.c.advice.desc())))


def is_lacking(connection: sa.Connection) -> bool:
    """A plan that an earlier release made has alerts to expedite, and names no order."""
    unnamed = alerts.c.kind == "expedite", alerts.c.state != "resolved", alerts.c.order_id.is_(None)
    return bool(connection.scalar(sa.select(sa.exists().where(*unnamed))))
