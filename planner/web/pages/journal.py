"""The imports, each with its undo, and the changes."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from planner.db.buying.alerts import LARGEST_ID
from planner.db.journal.changes import KINDS, OF_ACCESS
from planner.errors import Conflict
from planner.use_cases.loading.show_journal import (
    ChangeFilter,
    find_import,
    list_changes,
    list_imports,
)
from planner.use_cases.loading.undo import Touched, undo
from planner.web.guard import GuardedRoute
from planner.web.visit import TheVisit, Typed, Visit

router = APIRouter(route_class=GuardedRoute, prefix="/data")

ON_A_PAGE = 50

ImportId = Annotated[int, Path(ge=1, le=LARGEST_ID)]


@router.get("/imports")
def imports_page(
    visit: TheVisit, before: Annotated[int, Query(ge=0, le=LARGEST_ID)] = 0
) -> Response:
    found = list_imports(visit.site.database, visit.site.config, ON_A_PAGE + 1, before).records()
    return visit.page("imports", imports=found[:ON_A_PAGE], has_more=len(found) > ON_A_PAGE)


@router.get("/imports/{import_id}")
def import_page(visit: TheVisit, import_id: ImportId) -> Response:
    return _import_page(visit, import_id)


@router.post("/imports/{import_id}/undo")
def undo_import(visit: TheVisit, import_id: ImportId, typed: Typed) -> Response:
    site = visit.site
    try:
        undone = undo(site.database, site.config, import_id, keep_changes="keep_changes" in typed)
    except Touched as touched:
        return _import_page(visit, import_id, touched=touched)
    except Conflict as refusal:
        return _import_page(visit, import_id, error=str(refusal))
    return visit.redirect("/data#imports", str(undone))


@router.get("/changes")
def changes_page(
    visit: TheVisit,
    sku: Annotated[str, Query(max_length=255)] = "",
    what: Annotated[str, Query(max_length=255)] = "",
    before: Annotated[int, Query(ge=0, lt=2**63)] = 0,
) -> Response:
    only = ChangeFilter(sku=sku or None, what=what or None)
    is_admin, site = visit.may_act_as("admin"), visit.site
    found = list_changes(site.database, site.config, only, ON_A_PAGE, before, with_access=is_admin)
    changes = found.records()
    return visit.page(
        "changes",
        changes=changes,
        only=only,
        kinds=[each for each in KINDS if is_admin or each not in OF_ACCESS],
        has_more=len({change["id"] for change in changes}) == ON_A_PAGE,
    )


def _import_page(
    visit: Visit, import_id: int, touched: Touched | None = None, error: str | None = None
) -> Response:
    site, only = visit.site, ChangeFilter(import_id=import_id)
    return visit.page(
        "import",
        409 if touched or error else 200,
        logged=find_import(site.database, import_id),
        changes=list_changes(site.database, site.config, only, ON_A_PAGE).records(),
        most=ON_A_PAGE,
        touched=touched,
        error=error,
    )
