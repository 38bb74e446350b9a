"""Read alerts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple, TypedDict

import sqlalchemy as sa

from planner.db import tables
from planner.db.catalogue.codes import known_codes
from planner.db.connections.sessions import show_times_in
from planner.db.rows import row_as, rows_as
from planner.db.statements import among
from planner.errors import NotFound
from planner.presenting.rows import Rows

LARGEST_ID = 2**31 - 1
NEED_ACTION = ("open", "acknowledged")
COLUMNS = """id sku location supplier kind state on_hand inventory_position reorder_point
    order_quantity days_of_cover stockout_date opened_at resolved_at name snoozed_until
    from_location po order_id due_date late_quantity units_at_risk sales_at_risk"""

view = sa.table("reorder_alerts", *map(sa.column, COLUMNS.split()), schema="planner")
URGENCY = (
    view.c.stockout_date.nulls_last(),
    view.c.days_of_cover.nulls_last(),
    view.c.sku.collate("C"),
    view.c.location.collate("C"),
    view.c.id,
)
history = sa.table(
    "alert_history",
    *map(sa.column, ("alert_id", "changed_at", "change", "changed_by", "detail")),
    schema="planner",
)


class Alert(TypedDict):
    """A row of reorder_alerts."""

    id: int
    sku: str
    name: str | None
    location: str
    supplier: str | None
    from_location: str | None
    kind: str
    state: str
    on_hand: float | None
    inventory_position: float
    reorder_point: float
    order_quantity: float
    days_of_cover: float | None
    stockout_date: date | None
    opened_at: datetime
    resolved_at: datetime | None
    snoozed_until: date | None
    # Of the most urgent late order, for an alert to expedite.
    po: str | None
    order_id: int | None
    due_date: date | None
    late_quantity: float | None
    units_at_risk: float | None
    sales_at_risk: float | None


class HeldAlert(NamedTuple):
    id: int
    item_id: int
    inventory_position: float | None
    order_quantity: float


@dataclass(frozen=True)
class AlertFilter:
    states: Sequence[str] = NEED_ACTION
    kind: str | None = None
    sku: str | None = None
    location: str | None = None
    supplier: str | None = None


def most_urgent(connection: sa.Connection, only: AlertFilter) -> Rows:
    return _read(connection, _matching(connection, only).order_by(*URGENCY))


def after_id(connection: sa.Connection, only: AlertFilter, alert_id: int, limit: int) -> Rows:
    query = _matching(connection, only).where(view.c.id > alert_id)
    return _read(connection, query.order_by(view.c.id).limit(limit))


def having_ids(connection: sa.Connection, ids: Sequence[int]) -> list[Alert]:
    """Most urgent first."""
    query = sa.select(view).where(among(view.c.id, ids))
    return rows_as(Alert, connection.execute(query.order_by(*URGENCY)))


def find_alert(connection: sa.Connection, alert_id: int) -> Alert:
    query = sa.select(view).where(view.c.id == alert_id)
    if not (0 < alert_id <= LARGEST_ID and (found := row_as(Alert, connection.execute(query)))):
        raise NotFound(f"There is no alert {alert_id}.\n`planner alerts` lists them.")
    return found


def history_of(connection: sa.Connection, alert_id: int, timezone: str) -> Rows:
    find_alert(connection, alert_id)
    show_times_in(connection, timezone)
    query = sa.select(history).where(history.c.alert_id == alert_id)
    return _read(connection, query.order_by(history.c.change == "resolved", history.c.changed_at))


def item_of(connection: sa.Connection, alert_id: int) -> int:
    find_alert(connection, alert_id)
    own = tables.alerts.c
    return int(connection.execute(sa.select(own.item_id).where(own.id == alert_id)).scalar_one())


def unresolved_of_item(connection: sa.Connection, item_id: int) -> Sequence[int]:
    own = tables.alerts.c
    query = sa.select(own.id).where(own.item_id == item_id, own.state != "resolved")
    return connection.scalars(query.order_by(own.id)).all()


def held_for_items(
    connection: sa.Connection, item_ids: list[int], kinds: list[str]
) -> list[HeldAlert]:
    """Unresolved rows of the table, which nothing else can change until the transaction ends."""
    own = tables.alerts.c
    query = sa.select(*own[HeldAlert._fields])
    query = query.where(among(own.item_id, item_ids), own.kind.in_(kinds))
    query = query.where(own.state != "resolved").order_by(own.id).with_for_update()
    return rows_as(HeldAlert, connection.execute(query))


def any_due_to_wake(connection: sa.Connection, day: date) -> bool:
    return bool(
        connection.scalar(sa.select(sa.exists().where(tables.alerts.c.snoozed_until <= day)))
    )


def _matching(connection: sa.Connection, only: AlertFilter) -> sa.Select[Any]:
    same = known_codes(connection, sku=only.sku, location=only.location, supplier=only.supplier)
    same |= {"kind": only.kind} if only.kind else {}
    return sa.select(view).where(view.c.state.in_(only.states)).filter_by(**same)


def _read(connection: sa.Connection, query: sa.Select[Any]) -> Rows:
    result = connection.execute(query)
    return Rows(list(result.keys()), result.all())
