"""For load balancers and Prometheus."""

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse

from planner.db.upkeep.migrate import is_current
from planner.errors import DatabaseUnavailable, Refusal
from planner.use_cases.loading.show_data import vital_signs
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

open_router = APIRouter(default_response_class=PlainTextResponse, tags=["monitoring"])
router = APIRouter(
    route_class=GuardedRoute, default_response_class=PlainTextResponse, tags=["monitoring"]
)


@open_router.get("/healthz")
async def healthz() -> str:
    """The process answers."""
    return "ok\n"


@open_router.get("/readyz")
def readyz(site: TheSite) -> str:
    """The database answers too, and has this release's schema. 503 if not."""
    try:
        with site.database.connect() as connection:
            if is_current(connection):
                return "ok\n"
    except Refusal as refusal:
        raise DatabaseUnavailable(str(refusal)) from None
    raise DatabaseUnavailable("The database is not set up for this release.")


@router.get("/metrics")
def metrics(site: TheSite) -> PlainTextResponse:
    """Gauges in the text format of Prometheus."""
    signs = vital_signs(site.database)
    gauges = {
        "planner_last_successful_run_age_seconds": (
            "Time since the last good run ended. +Inf before the first.",
            "+Inf" if signs.run_age_seconds is None else f"{signs.run_age_seconds:.3f}",
        ),
        "planner_open_alerts": ("Alerts that are open or acknowledged.", signs.open_alerts),
        "planner_undelivered_messages": (
            "Messages that are pending or have failed.",
            signs.undelivered_messages,
        ),
    }
    text = "".join(
        f"# HELP {name} {meaning}\n# TYPE {name} gauge\n{name} {value}\n"
        for name, (meaning, value) in gauges.items()
    )
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")
