"""The sources: their state, "Sync now", and an administrator's forms."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from planner.config import Config
from planner.db.catalogue.sources import SourceState
from planner.db.copying.bulk import Progress
from planner.db.database import Database
from planner.errors import NotFound, Refusal
from planner.importing.kinds import KINDS
from planner.use_cases.planning.recalculate import recalculate
from planner.use_cases.syncing import manage_sources as manage
from planner.use_cases.syncing.sync import sync_source
from planner.web.guard import GuardedRoute
from planner.web.visit import TheVisit, Typed, Visit, url

router = APIRouter(route_class=GuardedRoute, prefix="/data")

Name = Annotated[str, Query(max_length=255)]


@router.get("/sources/new")
def new_source_page(visit: TheVisit) -> Response:
    return visit.page("new_source", typed={})


@router.post("/sources")
def add_source(visit: TheVisit, typed: Typed) -> Response:
    site, (queries, flags) = visit.site, _by_kind(typed)
    given = typed.get("name", ""), typed.get("url", ""), queries, flags
    try:
        name = manage.add_source(site.database, site.config, *given, from_afar=True)
    except Refusal as refusal:
        kept = typed | ({"name": ""} if "://" in typed.get("name", "") else {})
        return visit.page("new_source", 422, typed=kept, error=str(refusal))
    _test(visit, name)
    return visit.redirect(url("/data/source", name=name), "The source is added.")


@router.get("/source")
def source_page(visit: TheVisit, name: Name) -> Response:
    return _source_page(visit, name)


@router.post("/source/sync")
def sync_now(visit: TheVisit, name: Name, typed: Typed) -> Response:
    site, name = visit.site, _state(visit, name)["name"]
    if not (job := site.jobs.latest(("source", name))) or job.finished or not job.stores:
        how: dict[str, Any] = {flag: flag in typed for flag in ("full", "accept")}
        site.jobs.store(
            "Syncing",
            ("source", name),
            partial(_sync_and_plan, config=site.config, name=name, **how),
        )
    return visit.redirect(url("/data/source", name=name))


@router.post("/source/test")
def test_source(visit: TheVisit, name: Name) -> Response:
    _test(visit, name := _state(visit, name)["name"])
    return visit.redirect(url("/data/source", name=name))


@router.post("/source/change")
def change_source(visit: TheVisit, name: Name, typed: Typed) -> Response:
    site, (queries, flags) = visit.site, _by_kind(typed)
    given = typed.get("url") or None, queries, flags
    try:
        manage.change_source(site.database, site.config, name, *given, from_afar=True)
    except NotFound:
        raise
    except Refusal as refusal:
        return _source_page(visit, name, typed, str(refusal))
    _test(visit, name := _state(visit, name)["name"])
    return visit.redirect(url("/data/source", name=name), "The source is changed.")


@router.post("/source/remove")
def remove_source(visit: TheVisit, name: Name) -> Response:
    manage.remove_source(visit.site.database, name)
    return visit.redirect("/data#sources", "The source is removed. What it has loaded stays.")


def _source_page(
    visit: Visit, name: str, typed: dict[str, str] | None = None, error: str | None = None
) -> Response:
    source = _state(visit, name)
    if typed is None:
        queries, flags = manage.settings_of(visit.site.database, name)
        typed = {f"query_{kind}": text for kind, text in queries.items()}
        typed |= {f"flags_{kind}": text for kind, text in flags.items()}
    job = visit.site.jobs.latest(("source", source["name"]))
    # What a later sync has found matters more than how this page's last one went.
    if job and job.ended_at and source["tried_at"] and source["tried_at"] > job.ended_at:
        job = None
    return visit.page(
        "source", 422 if error else 200, source=source, job=job, typed=typed, error=error
    )


def _state(visit: Visit, name: str) -> SourceState:
    return manage.state_of(visit.site.database, name)


def _test(visit: Visit, name: str) -> None:
    work = partial(_tried, config=visit.site.config, name=name)
    visit.site.jobs.try_out("Connecting", ("source", name), work)


def _sync_and_plan(
    database: Database, config: Config, name: str, progress: Progress, *, full: bool, accept: bool
) -> str:
    sync_source(database, config, name, full=full, accept=accept, progress=progress)
    return str(recalculate(database, config, progress=progress))


def _tried(database: Database, config: Config, name: str, progress: Progress) -> str:
    return "\n".join(["It works.", *manage.try_source(database, config, name)])


def _by_kind(typed: dict[str, str]) -> list[dict[str, str]]:
    """The queries, and the flags."""
    return [
        {kind: typed[f"{part}_{kind}"] for kind in KINDS if f"{part}_{kind}" in typed}
        for part in ("query", "flags")
    ]
