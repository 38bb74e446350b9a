"""GET /buy-list, and recording a supplier's whole order."""

from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from planner.alerts.purchase_order import PurchaseOrder, Source
from planner.use_cases.buying.buy_list import buy_list
from planner.use_cases.buying.purchase_orders import (
    Wanted,
    list_orders,
    purchase_order,
    record_purchase,
)
from planner.web import limits
from planner.web.api.shapes import Amount, Code, Given, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite
from planner.web.visit import download
from planner.workbook import XLSX

router = APIRouter(route_class=GuardedRoute, tags=["orders"])


class BuyLine(BaseModel):
    """A row of `planner buy-list --format json`."""

    supplier: str | None
    sku: str
    name: str | None
    location: str
    action: str
    order_quantity: float
    order_packs: int | None
    purchase_unit: str | None
    supplier_sku: str | None
    unit_cost: float | None
    cost: float | None
    order_on: date | None
    stockout_date: date | None
    faster_supplier: str | None
    extra_cost: float | None
    spare_elsewhere: float | None
    reason: str
    warnings: str | None
    alert_id: int | None
    state: str
    supplier_total: float | None
    list_total: float | None
    check_kind: str | None
    check_reason: str | None
    check_day: date | None
    check_step: str | None
    check_command: str | None


class LinesToCheck(BaseModel):
    lines: int
    cost: float = Field(description="Of those that have one.")
    share: float | None = Field(description="Of the list's cost. Null if that is not known.")


class CutLine(BaseModel):
    supplier: str | None
    sku: str
    location: str
    planned: float
    bought: float
    risk: float = Field(description="The margin that is expected to be lost for it.")


class BuyList(BaseModel):
    as_of: date
    items: list[BuyLine]
    cuts: list[CutLine] = Field(description="What a budget has cut or left out.")
    notes: list[str]
    to_check: LinesToCheck


class BuyListQuery(Given):
    supplier: Code | None = None
    location: Code | None = None
    budget: float | None = Field(None, ge=0, description="Lines with no cost stay, outside it.")


class WantedLine(Given):
    sku: Code
    location: Code | None = None
    quantity: Amount | None = Field(None, description="By default, what the buy list asks for.")
    suggested: Amount | None = Field(
        None, description="The list's quantity as you saw it. If it has changed, you get 409."
    )

    def wanted(self) -> Wanted:
        item = f"{self.sku.strip()}@{self.location.strip()}" if self.location else self.sku
        return Wanted(item, self.quantity, self.suggested)


class WithLines(Given):
    po: Code
    lines: list[WantedLine] | None = Field(
        None, min_length=1, max_length=limits.ORDER_LINES, description="By default, all."
    )

    def wanted(self) -> list[Wanted]:
        return [line.wanted() for line in self.lines or ()]


class NewOrder(WithLines):
    supplier: Code | None


class OrderHeading(BaseModel):
    id: int
    po: str
    supplier: str | None
    from_location: str | None
    ordered_on: date
    recorded_by: str


class RecordedLine(BaseModel):
    sku: str
    name: str | None
    location: str
    supplier_sku: str | None
    quantity: float
    packs: int | None
    purchase_unit: str | None
    unit_cost: float | None
    cost: float | None
    due_date: date


class RecordedOrder(OrderHeading):
    email: str | None
    currency: str
    lines: list[RecordedLine]
    total: float | None
    notes: list[str]


@router.get("/buy-list", responses=refusals(404))
def get_buy_list(site: TheSite, query: Annotated[BuyListQuery, Query()]) -> BuyList:
    """All that is still to buy, top-ups included, by supplier."""
    found = buy_list(site.database, site.config, **query.model_dump())
    remarks = [
        f"{supplier}: {remark}."
        for supplier, lines in found.by_supplier().items()
        for remark in found.remarks_on(supplier, lines)
    ]
    lines = [BuyLine(**row) for row in found.rows().records()]
    cuts = [CutLine(**cut._asdict()) for cut in found.budget.cuts] if found.budget else []
    to_check = LinesToCheck.model_validate(found.to_check, from_attributes=True)
    notes = found.all_notes + remarks
    return BuyList(as_of=found.as_of, items=lines, cuts=cuts, notes=notes, to_check=to_check)


@router.post("/purchase-orders", responses=refusals(404, 409))
@open_to("buyer")
def record_purchase_order(order: NewOrder, site: TheSite, user: TheUser) -> RecordedOrder:
    """Record all of its lines or none. Sending it again changes nothing."""
    wanted = order.wanted()
    recorded, _ = record_purchase(
        site.database, site.config, Source(order.supplier), order.po, wanted,
        and_the_rest=not wanted, who=user.name,
    )  # fmt: skip
    return shown(recorded)


@router.get("/purchase-orders", response_model=Page[OrderHeading])
def get_purchase_orders(request: Request, site: TheSite, query: Annotated[Paging, Query()]) -> Any:
    """Those that were recorded here, the newest first."""
    found = list_orders(site.database, query.limit + 1, query.place or None).records()
    items = found[: query.limit]
    return {"items": items, "next": next_page(request, items[-1]["id"]) if found != items else None}


@router.get("/purchase-orders/{id}", responses=refusals(404))
def get_purchase_order(id: int, site: TheSite) -> RecordedOrder:
    return shown(purchase_order(site.database, id))


@router.get("/purchase-orders/{id}/workbook", response_class=Response, responses=refusals(404))
def get_purchase_order_workbook(id: int, site: TheSite) -> Response:
    order = purchase_order(site.database, id)
    return Response(order.as_xlsx(), headers=download(order.file_name), media_type=XLSX)


def shown(order: PurchaseOrder) -> RecordedOrder:
    lines = [RecordedLine.model_validate(line, from_attributes=True) for line in order.lines]
    more = {"lines": lines, "total": order.total.known_cost, "notes": order.cautions}
    return RecordedOrder.model_validate(vars(order) | more)
