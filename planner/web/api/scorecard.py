"""GET /scorecard."""

from datetime import date
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field, create_model

from planner.scoring.figures import FIGURES
from planner.use_cases.planning.scorecard import scorecard
from planner.web.api.shapes import Day, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["plan"])

Grouping = Literal["all", "class", "category", "supplier"]


class _Labels(BaseModel):
    month: date
    grouped_by: Grouping
    name: str | None
    state: Literal["so far", "provisional", "final"]
    sales_until: date | None


_FIGURES: dict[str, Any] = {
    name: ((int if kind == "count" else float) | None, Field(title=heading))
    for name, (heading, kind) in FIGURES.items()
}
ScorecardRow: Any = create_model("ScorecardRow", __base__=_Labels, **_FIGURES)


class ScorecardQuery(Paging):
    by: Grouping = "all"
    name: str | None = Field(None, max_length=255, description="Only this group of `by`.")
    month: Day | None = Field(None, description="Only the month of this day.")
    year: bool = Field(False, description="Add up the twelve months to `month`, or to the latest.")


@router.get("/scorecard", response_model=Page[ScorecardRow], responses=refusals(404))
def get_scorecard(
    request: Request, site: TheSite, query: Annotated[ScorecardQuery, Query()]
) -> object:
    """The rows of the view `scorecard`, the latest month first. Null is not known."""
    rows = scorecard(site.database, query.by, query.name, query.month, year=query.year).rows
    end = query.place + query.limit
    return {
        "items": rows.records()[query.place : end],
        "next": next_page(request, end) if end < len(rows) else None,
    }
