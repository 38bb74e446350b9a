"""POST /replans."""

from datetime import date

from fastapi import APIRouter
from pydantic import BaseModel, Field

from planner.use_cases.planning.replan import replan
from planner.web.api.shapes import refusals
from planner.web.guard import GuardedRoute, open_to
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/replans", tags=["runs"])


class Replanned(BaseModel):
    run_id: int = Field(description="The run whose plan this has brought up to date.")
    as_of: date
    items: int = Field(description="How many were planned again. 0 if nothing had changed.")
    alerts_opened: int
    alerts_resolved: int


@router.post("", response_model=Replanned, responses=refusals(409))
@open_to("buyer")
def plan_changed_items(site: TheSite) -> object:
    """Plan again only the items that have changed. 409 says why that cannot be done now."""
    return replan(site.database, site.config.today(), wait=False)
