"""GET /buy-list."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from planner.use_cases.buying.buy_list import buy_list
from planner.web.api.shapes import Code, Given, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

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
