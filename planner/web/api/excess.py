"""GET /excess."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel

from planner.use_cases.buying.excess import excess
from planner.web.api.shapes import Code, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["plan"])


class ExcessRow(BaseModel):
    sku: str
    name: str | None
    location: str
    supplier: str | None
    on_hand: float | None
    days_of_cover: float | None
    excess_quantity: float
    excess_value: float | None
    excess_on_order: float
    dead: bool
    inactive: bool
    expiring_quantity: float
    expiring_value: float | None
    expires_on: date | None


class ExcessQuery(Paging):
    supplier: Code | None = None
    location: Code | None = None


@router.get("/excess", response_model=Page[ExcessRow], responses=refusals(404))
def get_excess(request: Request, site: TheSite, query: Annotated[ExcessQuery, Query()]) -> object:
    """The greatest value first."""
    rows = excess(site.database, site.config, query.supplier, query.location).rows.records()
    end = query.place + query.limit
    return {
        "items": rows[query.place : end],
        "next": next_page(request, end) if end < len(rows) else None,
    }
