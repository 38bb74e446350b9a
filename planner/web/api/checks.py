"""Settling a line to check."""

from datetime import date

from fastapi import APIRouter
from pydantic import BaseModel, Field

from planner.use_cases.buying import settle_checks
from planner.web.api.shapes import Amount, Code, Day, Given, refusals
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/alerts", tags=["alerts"])

IF_IT_HAD_ANY = "Needed if the last figure had any."


class SaleDay(Given):
    date: Day


class Sale(BaseModel):
    sku: str
    location: str
    first_day: date
    last_day: date = Field(description="Later than the first for a weekly or monthly total.")


class Sales(BaseModel):
    items: list[Sale]


class Count(Given):
    on_hand: Amount
    reserved: Amount | None = Field(None, description=IF_IT_HAD_ANY)
    incoming: Amount | None = Field(None, description=IF_IT_HAD_ANY)
    location: Code | None = Field(None, description="Needed if the item's stock is at several.")


class Counted(BaseModel):
    date: date


@router.post("/{id}/exclude", response_model=Sales, responses=refusals(404))
@open_to("buyer")
def exclude_sale(id: int, day: SaleDay, site: TheSite, user: TheUser) -> object:
    """Exclude the day for the item, or for the linked items that sold on it."""
    return {"items": settle_checks.exclude_sale(site.database, id, day.date, who=user.name)}


@router.delete("/{id}/exclude", response_model=Sales, responses=refusals(404))
@open_to("buyer")
def restore_sale(id: int, date: Day, site: TheSite) -> object:
    return {"items": settle_checks.restore_sale(site.database, id, date)}


@router.post("/{id}/count", responses=refusals(404, 409))
@open_to("buyer")
def enter_count(id: int, count: Count, site: TheSite) -> Counted:
    """Store a stock figure for today."""
    counts = [settle_checks.Count(**count.model_dump())]
    settle_checks.enter_counts(site.database, site.config, id, counts)
    return Counted(date=site.config.today())


@router.delete("/{id}/count", responses=refusals(404))
@open_to("buyer")
def take_back_count(id: int, site: TheSite) -> Counted:
    """Remove the item's stock figures for today."""
    settle_checks.take_back_todays_counts(site.database, site.config, id)
    return Counted(date=site.config.today())
