"""POST /backtest."""

import asyncio
from functools import partial

from fastapi import APIRouter
from pydantic import BaseModel, Field

from planner.use_cases.planning.backtest import USUAL_WEEKS, backtest
from planner.web.api.shapes import Day, Given, refusals
from planner.web.guard import GuardedRoute, open_to
from planner.web.jobs import Busy
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["policies"])

SUBJECT = "backtest for the API"  # one for all, so that viewers cannot fill the queue of jobs


class NewBacktest(Given):
    weeks: int = Field(USUAL_WEEKS, strict=True, ge=6, le=260)
    as_of: Day | None = Field(None, description="The replay ends before it. By default, today.")


class BacktestRow(BaseModel):
    """A row of `planner backtest`."""

    method: str
    service_asked: float | None
    coverage: float | None
    fill_rate: float | None
    stock_value: float | None
    forecast_error: float | None
    bias: float | None
    annual_total_cost: float | None
    value_fill_rate: float | None
    in_time: float | None
    unsold_value: float | None
    unsold_share: float | None
    policy: str | None
    recommended: bool


class Recommendation(BaseModel):
    advice: str
    reasons: list[str]
    policy: dict[str, str | float] = Field(
        description="A row for POST /policies. Empty if nothing should change."
    )
    command: str | None


class Backtest(BaseModel):
    items: list[BacktestRow]
    notes: list[str]
    recommendation: Recommendation


@router.post("/backtest", response_model=Backtest, responses=refusals(429))
@open_to("viewer")
async def run_backtest(site: TheSite, new: NewBacktest | None = None) -> object:
    """Replay the history, and answer when that is done. It can take minutes, and stores nothing."""
    new = new or NewBacktest.model_validate({})
    as_of = new.as_of or site.config.today()
    title = f"Replaying {new.weeks} weeks before {as_of}"
    job = site.jobs.try_out(title, SUBJECT, partial(backtest, as_of=as_of, weeks=new.weeks))
    if job.title != title:
        raise Busy("Another backtest is under way.\nTry again later.")
    result = await asyncio.shield(asyncio.wrap_future(job.outcome))
    return {
        "items": result.rows.records(),
        "notes": result.notes,
        "recommendation": result.recommendation,
    }
