"""GET and POST /transfers."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from planner.purchasing.order import Source
from planner.use_cases.buying.transfers import transfers
from planner.use_cases.ordering.record_order import record_purchase
from planner.web.api.orders import RecordedOrder, WithLines, shown
from planner.web.api.shapes import Code, Given, refusals
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/transfers", tags=["orders"])


class TransferLine(BaseModel):
    from_location: str
    location: str
    sku: str
    name: str | None
    order_quantity: float
    on_hand: float
    stockout_date: date | None
    warnings: str | None
    alert_id: int


class Transfers(BaseModel):
    as_of: date
    items: list[TransferLine]
    notes: list[str]


class TransferQuery(Given):
    from_location: Code | None = None
    location: Code | None = None


class NewTransfer(WithLines):
    from_location: Code
    location: Code | None = Field(None, description="Only the lines to this one.")


@router.get("", responses=refusals(404))
def get_transfers(site: TheSite, query: Annotated[TransferQuery, Query()]) -> Transfers:
    """All that is still to send, by source and destination."""
    found = transfers(site.database, site.config, **query.model_dump())
    lines = [TransferLine(**row) for row in found.rows().records()]
    return Transfers(as_of=found.as_of, items=lines, notes=found.notes)


@router.post("", responses=refusals(404, 409))
@open_to("buyer")
def record_transfer(transfer: NewTransfer, site: TheSite, user: TheUser) -> RecordedOrder:
    """As a purchase order is recorded."""
    source, wanted = Source(from_location=transfer.from_location), transfer.wanted()
    recorded, _ = record_purchase(
        site.database, site.config, source, transfer.po, wanted,
        and_the_rest=not wanted, location=transfer.location, who=user.name,
    )  # fmt: skip
    return shown(recorded)
