"""Version 1 of the HTTP API. Its names are a promise: add to them, and never change one."""

from typing import Any

from planner.web.api import alerts, batches, plan, policies, runs
from planner.web.api.shapes import Refused

ROUTERS = (plan.router, alerts.router, runs.router, policies.router, batches.router)
REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"model": Refused, "description": meaning}
    for status, meaning in {
        400: "The body cannot be read.",
        401: "The token is missing, wrong or revoked.",
        403: "The token's role is too low.",
        404: "There is no such thing.",
        422: "The request was refused, and changed nothing.",
        503: "The database is not available. Try again later.",
    }.items()
}
