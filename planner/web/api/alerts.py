"""GET /alerts, and what a buyer does about one."""

from datetime import date, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from planner.db.buying.alerts import AlertFilter
from planner.use_cases.buying import work_alerts
from planner.use_cases.buying.list_alerts import alerts_after
from planner.web.api.shapes import AlertKind, Amount, Code, Day, Given, Page, Paging, next_page
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/alerts", tags=["alerts"])

State = Literal["open", "acknowledged", "snoozed", "resolved"]


class Alert(BaseModel):
    """A row of the view `reorder_alerts`."""

    id: int
    sku: str
    location: str
    supplier: str | None
    kind: AlertKind
    state: State
    on_hand: float | None
    inventory_position: float | None
    reorder_point: float | None
    order_quantity: float | None
    days_of_cover: float | None
    stockout_date: date | None
    opened_at: datetime
    resolved_at: datetime | None
    name: str | None
    snoozed_until: date | None
    from_location: str | None
    po: str | None = Field(description="To expedite: the late order.")
    order_id: int | None
    due_date: date | None
    late_quantity: float | None
    units_at_risk: float | None
    sales_at_risk: float | None


class AlertQuery(Paging):
    state: list[State] = Field(["open", "acknowledged"])
    kind: AlertKind | None = None
    sku: Code | None = None
    location: Code | None = None
    supplier: Code | None = None


class Snooze(Given):
    until: Day


class Order(Given):
    po: Code
    quantity: Amount | None = Field(None, description="By default, all that the alert asks for.")


@router.get("", response_model=Page[Alert])
def get_alerts(request: Request, site: TheSite, query: Annotated[AlertQuery, Query()]) -> object:
    """Alerts in order of id. A code that does not exist gets 404, not an empty list."""
    only = AlertFilter(query.state, query.kind, query.sku, query.location, query.supplier)
    found = alerts_after(site.database, only, query.place, query.limit + 1)
    items = found.records()[: query.limit]
    more = next_page(request, items[-1]["id"]) if len(found) > query.limit else None
    return {"items": items, "next": more}


@router.post("/{id}/ack", response_model=Alert)
@open_to("buyer")
def acknowledge_alert(id: int, site: TheSite, user: TheUser) -> object:
    """Mark the alert as seen, which also ends a snooze. It stays on the buy list."""
    return work_alerts.acknowledge(site.database, id, who=user.name)


@router.post("/{id}/snooze", response_model=Alert)
@open_to("buyer")
def snooze_alert(id: int, snooze: Snooze, site: TheSite, user: TheUser) -> object:
    """Take the alert off the lists until a date."""
    return work_alerts.snooze(site.database, id, snooze.until, who=user.name)


@router.post("/{id}/order", response_model=Alert)
@open_to("buyer")
def record_order(id: int, order: Order, site: TheSite, user: TheUser) -> object:
    """Record an open order. A repeat is refused, so the item is never counted twice."""
    alert, *_ = work_alerts.record_order(
        site.database, site.config, id, order.po, order.quantity, who=user.name
    )
    return alert
