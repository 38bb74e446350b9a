"""GET /sources, and POST /syncs."""

import asyncio
from datetime import datetime
from functools import partial
from typing import Literal

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field, StrictBool

from planner.use_cases.syncing.guards import InDoubt
from planner.use_cases.syncing.manage_sources import list_sources, state_of
from planner.use_cases.syncing.sync import sync_source
from planner.web.api.shapes import Code, Given, Page, refusals
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["sources"])


class Source(BaseModel):
    """A row of the view `sources`."""

    name: str
    address: str
    state: Literal["new", "synced", "failed", "undone", "unfinished"]
    synced_at: datetime | None
    import_id: int | None
    tried_at: datetime | None
    error: str | None
    summary: str | None


class NewSync(Given):
    source: Code
    full: StrictBool = Field(False, description="Read everything again.")
    accept: StrictBool = Field(False, description="Store an answer that was refused with 409.")


@router.get("/sources", response_model=Page[Source])
def get_sources(site: TheSite) -> object:
    """Each source and its state."""
    return {"items": list_sources(site.database, site.config).records(), "next": None}


@router.post("/syncs", response_model=Source, responses=refusals(404, 409, 429))
async def start_sync(site: TheSite, new: NewSync) -> object:
    """Sync a source, and answer once that is stored. It goes on if the caller hangs up."""
    name = (await run_in_threadpool(state_of, site.database, new.source))["name"]
    work = partial(sync_source, config=site.config, name=name, full=new.full, accept=new.accept)
    job = site.jobs.store("Syncing", ("source", name), work)
    try:
        await asyncio.shield(asyncio.wrap_future(job.outcome))
    except InDoubt as doubt:
        raise InDoubt(str(doubt).replace("pass --accept", 'set "accept" to true')) from None
    return await run_in_threadpool(state_of, site.database, name)
