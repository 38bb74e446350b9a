"""Bring the plan up to date at once, where that takes no full run."""

from fastapi import APIRouter, Response

from planner.errors import Conflict
from planner.planning.again import NeedsFullRun
from planner.use_cases.planning.replan import replan
from planner.web.guard import GuardedRoute, open_to
from planner.web.pages.data import run_now
from planner.web.visit import TheVisit, Typed, Visit

router = APIRouter(route_class=GuardedRoute)


@router.post("/data/replan")
@open_to("buyer")
def update_plan(visit: TheVisit, typed: Typed) -> Response:
    try:
        said = str(replan(visit.site.database, visit.today(), wait=False))
    except Conflict as reason:
        if visit.may_act_as("admin"):
            return run_now(visit, typed)
        if not isinstance(reason, NeedsFullRun):
            raise
        raise Conflict(f"{reason}\nAsk an admin to start one, or wait for the next.") from None
    return visit.redirect(typed.get("then", "/"), said)


def take_in_change(visit: Visit) -> str:
    """For a form that has just stored one. Return what became of the plan."""
    try:
        replanned = replan(visit.site.database, visit.today(), wait=False)
    except Conflict:
        return "The next run applies it."
    return str(replanned)
