"""The year ahead: its money, its orders, a supplier's forecast, and late customer orders."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from planner.use_cases.outlook.late_orders import late_orders
from planner.use_cases.outlook.months import Grouping, outlook
from planner.use_cases.outlook.planned_orders import Place, planned_orders
from planner.use_cases.outlook.supplier_forecast import supplier_forecast
from planner.web.api.shapes import LARGEST_ID, Code, Given, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["plan"])


class OutlookSums(BaseModel):
    """As in the view `outlook`, but a sum of which nothing is known is null."""

    purchases: float | None
    payments: float | None
    sales: float | None
    cost_of_sales: float | None
    stock_value: float | None = Field(description="At the end.")


class OutlookMonth(OutlookSums):
    month: date
    days: int = Field(description="How many of its days are projected.")
    order_lines: int
    lines_without_cost: int
    items_without_price: int


class OutlookGroup(BaseModel):
    name: str | None = Field(description="Null for the whole, and for the items in no group.")
    months: list[OutlookMonth]
    year: OutlookSums
    left_out: list[str]


class OutlookPage(Page[OutlookGroup]):
    as_of: date
    notes: list[str]


class PlannedOrder(BaseModel):
    """A row of the view `planned_orders`."""

    sku: str
    location: str
    supplier: str | None
    order_date: date
    due_date: date
    quantity: float
    cost: float | None
    on_buy_list: bool


class LateOrder(BaseModel):
    """A row of the view `late_customer_orders`, with the customer."""

    order_number: str | None
    sku: str
    location: str
    due_date: date
    quantity: float
    short_quantity: float
    ready_on: date | None
    customer: str | None


class ForecastLine(BaseModel):
    code: str = Field(description="The supplier's, or else ours.")
    our_code: str
    name: str | None
    pack_size: float | None
    pack: str | None
    order_month: date
    quantity: float = Field(description="In units.")
    packs: float | None
    status: str


class ForecastToSend(BaseModel):
    supplier: str
    first_day: date
    last_day: date
    heading: list[str]
    items: list[ForecastLine]


class PagingOfARun(Paging):
    cursor: str = Field("0-0", pattern=r"^[0-9]{1,10}-[0-9]{1,9}$", description="Set by `next`.")

    @property
    def run_and_offset(self) -> list[int]:
        return [int(part) for part in self.cursor.split("-")]


class OutlookQuery(PagingOfARun):
    by: Grouping | None = None
    name: str | None = Field(
        None, max_length=255, description="Only this group. Empty for the items that are in none."
    )


class PlannedQuery(Paging):
    cursor: str = Field(
        "0-0-0", pattern=r"^[0-9]{1,10}-[0-9]{1,10}-[0-9]{1,4}$", description="Set by `next`."
    )
    sku: Code | None = None
    supplier: Code | None = None
    location: Code | None = None


class ForecastQuery(Given):
    supplier: Code


@router.get("/outlook", response_model=OutlookPage, responses=refusals(404, 409))
def get_outlook(request: Request, site: TheSite, query: Annotated[OutlookQuery, Query()]) -> object:
    """The next 12 months in money: the whole, or the groups that buy most first."""
    run_id, skip = query.run_and_offset
    page = {"skip": skip, "most": query.limit, "same_run_as": run_id}
    found = outlook(site.database, site.config, site.indexes, query.by, query.name, **page)
    end = skip + query.limit
    return {
        "items": [
            {
                "name": group.name,
                "months": [month._asdict() for month in group.months],
                "year": group.year,
                "left_out": group.left_out,
            }
            for group in found.listed
        ],
        "next": next_page(request, f"{found.run_id}-{end}") if end < found.group_count else None,
        "as_of": found.as_of,
        "notes": found.notes,
    }


@router.get("/planned-orders", response_model=Page[PlannedOrder], responses=refusals(404, 409))
def get_planned_orders(
    request: Request, site: TheSite, query: Annotated[PlannedQuery, Query()]
) -> object:
    """Item by item, and each item's by date."""
    start = Place(*(min(int(part), LARGEST_ID) for part in query.cursor.split("-")))
    only = query.model_dump(include={"sku", "supplier", "location"})
    found = planned_orders(site.database, site.config, query.limit, start, **only)
    more = next_page(request, "-".join(map(str, found.next))) if found.next else None
    return {"items": found.rows.records(), "next": more}


@router.get("/late-customer-orders", response_model=Page[LateOrder], responses=refusals(404, 409))
def get_late_orders(
    request: Request, site: TheSite, query: Annotated[PagingOfARun, Query()]
) -> object:
    """Those that cannot be met in time, the earliest due first."""
    run_id, skip = query.run_and_offset
    found = late_orders(site.database, site.config, skip, query.limit, run_id)
    end = skip + query.limit
    more = next_page(request, f"{found.run_id}-{end}") if end < found.total else None
    return {"items": found.rows.records(), "next": more}


@router.get("/supplier-forecast", response_model=ForecastToSend, responses=refusals(404))
def get_supplier_forecast(site: TheSite, query: Annotated[ForecastQuery, Query()]) -> object:
    """What we expect to order, by month of order. It can be sent to the supplier as it is."""
    forecast, _ = supplier_forecast(site.database, site.config, site.indexes, query.supplier)
    return {
        "supplier": forecast.supplier,
        "first_day": forecast.first_day,
        "last_day": forecast.last_day,
        "heading": forecast.heading,
        "items": forecast.rows().records(),
    }
