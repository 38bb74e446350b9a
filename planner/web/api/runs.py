"""GET and POST /runs."""

import asyncio
from datetime import date, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from planner.use_cases.loading.show_data import list_runs
from planner.web.api.shapes import Day, Given, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/runs", tags=["runs"])


class Run(BaseModel):
    """A row of the view `runs`."""

    id: int
    as_of: date
    status: Literal["running", "succeeded", "failed"]
    started_at: datetime
    finished_at: datetime | None
    items: int | None
    below_reorder_point: int | None
    to_buy: int | None
    to_expedite: int | None
    alerts_opened: int | None
    alerts_resolved: int | None
    warnings: str | None
    error: str | None
    replans: int
    replanned_at: datetime | None


class NewRun(Given):
    as_of: Day | None = Field(None, description="By default, today.")


@router.get("", response_model=Page[Run])
def get_runs(request: Request, site: TheSite, query: Annotated[Paging, Query()]) -> object:
    """Runs, the newest first."""
    found = list_runs(site.database, query.limit + 1, before=query.place)
    items = found.records()[: query.limit]
    more = next_page(request, items[-1]["id"]) if len(found) > query.limit else None
    return {"items": items, "next": more}


@router.post("", response_model=Run, responses=refusals(429))
async def start_run(site: TheSite, new: NewRun | None = None) -> object:
    """Recalculate, and answer once the plan is stored. The run goes on if the caller hangs up."""
    job = site.start_run(new.as_of if new else None)
    summary = await asyncio.shield(asyncio.wrap_future(job.outcome))
    return (await run_in_threadpool(list_runs, site.database, 1, summary.run_id + 1)).records()[0]
