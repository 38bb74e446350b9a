"""Policies: settings by scope, what service costs, and the backtest."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from planner.errors import Refusal
from planner.planning.settings.definitions import ABOUT, DEFAULTS, GROUPS, KEYS
from planner.planning.settings.scope import SCOPE_NAMES, Scope
from planner.use_cases.operating.preferences import change_preferences, preferences
from planner.use_cases.planning.backtest import USUAL_WEEKS, backtest
from planner.use_cases.planning.policies import change_policy, list_policies
from planner.use_cases.planning.whatif import whatif
from planner.web.charts.of_catalogue import service_curve
from planner.web.guard import GuardedRoute, open_to
from planner.web.pages.replanning import take_in_change
from planner.web.pages.settings_form import changes_in
from planner.web.visit import PageNumber, TheVisit, Typed, Visit, page_count

router = APIRouter(route_class=GuardedRoute, prefix="/policies")

ROWS_ON_A_PAGE = 25
CURVE, BACKTEST = "curve", "backtest"  # the subjects of their jobs
WEEKS_TO_REPLAY = (13, USUAL_WEEKS, 39, 52)
SERVICE_LEVELS = (0.8, 0.85, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995)


async def _scope(request: Request, scope: str = "", code: str = "") -> Scope:
    """Named outright, as in ?abc=A, or by the two fields of the form that adds one."""
    named = {name: request.query_params.get(name) for name in SCOPE_NAMES}
    return Scope(**named | ({scope: code.strip()} if scope in SCOPE_NAMES else {}))


TheScope = Annotated[Scope, Depends(_scope)]


@router.get("")
def policies_page(visit: TheVisit, page: PageNumber = 1) -> Response:
    site = visit.site
    found = list_policies(site.database, Scope()).records()
    listed = [_split(row) for row in found[(page - 1) * ROWS_ON_A_PAGE : page * ROWS_ON_A_PAGE]]
    if page == 1 and (not listed or listed[0][0].named()):
        listed.insert(0, (Scope(), {}))
    curve = site.jobs.latest(CURVE)
    return visit.page(
        "policies",
        policies=listed,
        labels={key: about.label for key, about in ABOUT.items()},
        defaults=DEFAULTS,
        page=page,
        pages=page_count(len(found), ROWS_ON_A_PAGE),
        preferences=preferences(site.database),
        curve=curve,
        chart=service_curve(curve.result.rows) if curve and curve.result else None,
        backtest=site.jobs.latest(BACKTEST),
        weeks_to_replay={weeks: weeks == USUAL_WEEKS for weeks in WEEKS_TO_REPLAY},
        for_all_items=next((given for scope, given in map(_split, found) if not scope.named()), {}),
    )


@router.get("/edit")
def policy_page(visit: TheVisit, scope: TheScope) -> Response:
    return _edit(visit, scope, _settings_at(visit, scope))


@router.post("/edit")
def save_policy(visit: TheVisit, scope: TheScope, typed: Typed) -> Response:
    changes = changes_in(typed)
    try:
        notes = change_policy(visit.site.database, scope, changes)
    except Refusal as refusal:
        return _edit(visit, scope, changes, str(refusal))
    return visit.redirect("/policies", " ".join(["Saved.", take_in_change(visit), *notes]))


@router.post("/preferences")
def save_preferences(visit: TheVisit, typed: Typed) -> Response:
    changes = {name: value for name, value in typed.items() if name != "csrf"}
    change_preferences(visit.site.database, changes)
    return visit.redirect("/policies", "Saved.")


@router.post("/curve")
@open_to("viewer")
def start_curve(visit: TheVisit) -> Response:
    work = partial(whatif, config=visit.site.config, service_levels=SERVICE_LEVELS)
    visit.site.jobs.try_out("Planning at each service level", CURVE, work)
    return visit.redirect("/policies#curve")


@router.post("/backtest")
@open_to("viewer")
def start_backtest(visit: TheVisit, typed: Typed) -> Response:
    if (weeks := typed.get("weeks", str(USUAL_WEEKS))) not in map(str, WEEKS_TO_REPLAY):
        raise Refusal("That number of weeks cannot be replayed here.\nChoose one from the list.")
    work = partial(backtest, as_of=visit.today(), weeks=int(weeks))
    visit.site.jobs.try_out("Replaying your history", BACKTEST, work)
    return visit.redirect("/policies#backtest")


def _split(row: dict[str, Any]) -> tuple[Scope, dict[str, Any]]:
    scope = Scope(**{name: row[name] for name in SCOPE_NAMES})
    return scope, {key: row[key] for key in KEYS if row[key] is not None}


def _settings_at(visit: Visit, scope: Scope) -> dict[str, Any]:
    within = map(_split, list_policies(visit.site.database, scope).records())
    names = scope.named().keys()
    return next((given for found, given in within if found.named().keys() == names), {})


def _edit(
    visit: Visit, scope: Scope, settings: dict[str, Any], error: str | None = None
) -> Response:
    # Below the global scope, what a blank inherits differs from item to item.
    defaults = {} if scope.named() else DEFAULTS
    return visit.page(
        "policy",
        422 if error else 200,
        scope=scope,
        settings=settings,
        inherited={key: (value, "default") for key, value in defaults.items()},
        groups=GROUPS,
        error=error,
    )
