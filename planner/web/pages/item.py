"""Item: its charts, the explanation of its figures, and its settings."""

from functools import partial
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Form, Response

from planner.config import Config
from planner.db.copying.bulk import Progress
from planner.db.database import Database
from planner.errors import Refusal
from planner.planning.settings.definitions import GROUPS, check_settings
from planner.planning.settings.scope import Scope
from planner.use_cases.buying.settle_checks import sales_in_words
from planner.use_cases.planning.item_events import WouldReplace, add_event, remove_event
from planner.use_cases.planning.item_exclusions import exclude_day, include_day
from planner.use_cases.planning.policies import change_policy
from planner.use_cases.planning.show_item import show_item
from planner.use_cases.planning.whatif import preview_policy
from planner.web.api.shapes import Day
from planner.web.charts.of_item import item_charts
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.alert_form import work_ticked
from planner.web.pages.replanning import take_in_change
from planner.web.pages.settings_form import changes_in
from planner.web.visit import TheVisit, Typed, Visit, url

router = APIRouter(route_class=GuardedRoute)


class Tried(NamedTuple):
    """The subject of a preview's job."""

    item: tuple[str, str]
    settings: tuple[tuple[str, Any], ...]


@router.get("/item")
def item_page(visit: TheVisit, sku: str, location: str = "main", preview: str = "") -> Response:
    job = visit.site.jobs.get(preview)
    if job and isinstance(tried := job.subject, Tried) and tried.item == (sku, location):
        return _page(visit, sku, location, preview=job, settings=dict(tried.settings))
    return _page(visit, sku, location)


@router.post("/item/alerts")
@open_to("buyer")
def work_item_alerts(
    visit: TheVisit, user: TheUser, sku: str, location: str, typed: Typed
) -> Response:
    worked = work_ticked(visit.site, user, typed)
    if worked.error:
        return _page(visit, sku, location, typed=worked.typed, said=worked.done, error=worked.error)
    return visit.redirect(worked.leads_to or url("/item", sku=sku, location=location), worked.done)


@router.post("/item/events")
@open_to("buyer")
def add_item_event(visit: TheVisit, sku: str, location: str, typed: Typed) -> Response:
    try:
        add_event(visit.site.database, visit.site.config, sku, typed)
    except WouldReplace as question:
        return _page(visit, sku, location, event=typed, replaces=str(question))
    except Refusal as refusal:
        return _page(visit, sku, location, event=typed, error=str(refusal))
    said = f"Event {'replaced' if 'replace' in typed else 'added'}. {take_in_change(visit)}"
    return visit.redirect(url("/item", sku=sku, location=location), said)


@router.post("/item/events/remove")
@open_to("buyer")
def remove_item_event(visit: TheVisit, sku: str, location: str, typed: Typed) -> Response:
    remove_event(visit.site.database, sku, typed)
    said = f"Event removed. {take_in_change(visit)}"
    return visit.redirect(url("/item", sku=sku, location=location), said)


@router.post("/item/exclusions")
@open_to("buyer")
def exclude_item_day(
    visit: TheVisit, sku: str, location: str, day: Annotated[Day, Form()], typed: Typed
) -> Response:
    database = visit.site.database
    if "undo" in typed:
        said = f"Counted again: {sales_in_words(include_day(database, sku, location, day))}."
    else:
        days = exclude_day(database, sku, location, day, typed.get("reason", ""))
        said = f"Excluded: {sales_in_words(days)}."
    said += f" {take_in_change(visit)}"
    return visit.redirect(url("/item", sku=sku, location=location), said)


@router.post("/item/settings")
def edit_item_settings(visit: TheVisit, sku: str, location: str, typed: Typed) -> Response:
    site, changes = visit.site, changes_in(typed)
    try:
        if typed.get("do") == "save":
            change_policy(site.database, Scope(sku, location), changes)
            said = f"Settings saved. {take_in_change(visit)}"
            return visit.redirect(url("/item", sku=sku, location=location), said)
        settings = check_settings(changes).given()
        work = partial(_preview, config=site.config, sku=sku, location=location, settings=settings)
        subject = Tried((sku, location), tuple(settings.items()))
        job = site.jobs.try_out("Working out the effect", subject, work)
    except Refusal as refusal:
        return _page(visit, sku, location, settings=changes, error=str(refusal))
    return visit.redirect(url("/item", sku=sku, location=location, preview=job.id) + "#settings")


def _preview(database: Database, progress: Progress, config: Config, **item: Any) -> dict[str, Any]:
    return preview_policy(database, config, progress=progress, **item)


def _page(visit: Visit, sku: str, location: str, **more: Any) -> Response:
    item = show_item(visit.site.database, sku, location)
    blank: dict[str, Any] = {"preview": None, "typed": {}, "event": {}, "replaces": None}
    shown = blank | {"settings": item.own_settings} | more
    status = 422 if more.get("error") else 409 if more.get("replaces") else 200
    return visit.page("item", status, item=item, charts=item_charts(item), groups=GROUPS, **shown)
