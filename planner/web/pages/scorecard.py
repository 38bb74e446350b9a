"""The scorecard page."""

from fastapi import APIRouter

from planner.web.guard import GuardedRoute

router = APIRouter(route_class=GuardedRoute)
