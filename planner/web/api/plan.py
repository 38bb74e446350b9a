"""GET /plan."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import BaseModel, Field

from planner.use_cases.planning.browse_plan import PlanFilter, browse_plan
from planner.web.api.shapes import Action, Code, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["plan"])


class PlanRow(BaseModel):
    """A row of the view `plan`, whose comments give the units."""

    sku: str
    location: str
    as_of: date
    method: str
    abc_class: str
    xyz_class: str | None
    demand_days: int
    avg_daily_demand: float
    std_daily_demand: float
    max_daily_demand: float
    avg_lead_time_days: float
    std_lead_time_days: float
    max_lead_time_days: float
    lead_time_source: str
    lead_time_demand: float
    safety_stock: float
    reorder_point: float
    order_up_to: float
    on_hand: float | None
    on_order: float
    inventory_position: float | None
    days_of_cover: float | None
    stockout_date: date | None
    below_reorder_point: bool | None
    action: Action
    order_quantity: float | None
    safety_stock_value: float | None
    annual_carrying_cost: float | None
    warnings: str | None
    name: str | None
    category: str | None
    supplier: str | None
    unit_cost: float | None
    service_level: float
    expected_daily_demand: float
    reserved: float | None
    joined_locations: str | None
    order_packs: float | None
    order_on: date | None
    faster_supplier: str | None
    linked_position: float | None
    downstream_position: float | None
    from_location: str | None
    excess_quantity: float | None
    excess_value: float | None
    excess_on_order: float | None
    spare_elsewhere: float | None
    check_reason: str | None
    promised: float | None
    expiring_quantity: float | None
    expiring_value: float | None
    expires_on: date | None


class PlanQuery(Paging):
    cursor: str = Field("0-0", pattern=r"^[0-9]{1,10}-[0-9]{1,9}$", description="Set by `next`.")
    sku: Code | None = None
    location: Code | None = None
    supplier: Code | None = None
    category: Code | None = None
    abc_class: Literal["A", "B", "C"] | None = None
    action: Action | None = None
    to_check: bool = Field(False, description="Only the rows with a `check_reason`.")


@router.get("/plan", response_model=Page[PlanRow], responses=refusals(409))
def get_plan(request: Request, site: TheSite, query: Annotated[PlanQuery, Query()]) -> object:
    """The current plan, most urgent first. Empty before the first run."""
    run_id, offset = map(int, query.cursor.split("-"))
    only = PlanFilter(**query.model_dump(exclude={"limit", "cursor"}, exclude_none=True))
    found = browse_plan(site.database, site.indexes, only, offset, query.limit)
    if run_id and not (found and found.index.run_id == run_id):
        raise HTTPException(409, "A run has replaced the plan since the first page.\nStart again.")
    if not found:
        return {"items": [], "next": None}
    end = offset + query.limit
    more = next_page(request, f"{found.index.run_id}-{end}") if end < found.total else None
    return {"items": found.rows.records(), "next": more}
