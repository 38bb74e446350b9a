"""The stored rows of a kind such as events, each with a button that removes it."""

from fastapi import APIRouter, Response

from planner.presenting.words import count
from planner.use_cases.loading.stored_lists import (
    LISTS,
    count_stored,
    goes_whole,
    key_of,
    list_stored,
    remove_stored,
)
from planner.web.guard import GuardedRoute
from planner.web.visit import PageNumber, TheVisit, Typed, page_count, url

router = APIRouter(route_class=GuardedRoute, prefix="/data/stored")

ROWS_ON_A_PAGE = 100


@router.get("")
def stored_page(visit: TheVisit, kind: str, page: PageNumber = 1) -> Response:
    database, key, asked = visit.site.database, key_of(kind), visit.request.query_params
    only = {name: asked[name] for name in key if asked.get(name)}
    total = count_stored(database, kind, only)
    return visit.page(
        "stored",
        kind=kind,
        title=LISTS[kind],
        key=key,
        only=only,
        rows=list_stored(database, kind, only, (page - 1) * ROWS_ON_A_PAGE, ROWS_ON_A_PAGE),
        total=total,
        page=page,
        pages=page_count(total, ROWS_ON_A_PAGE),
    )


@router.post("/remove")
def remove_row(visit: TheVisit, kind: str, typed: Typed) -> Response:
    row = {name: typed.get(name, "") for name in key_of(kind)}
    asks_first = goes_whole(kind) and "sure" not in typed
    removed = remove_stored(visit.site.database, kind, row, dry_run=asks_first)
    if asks_first:
        [code] = row.values()
        return visit.page("remove_whole", kind=kind, row=row, code=code, removed=removed)
    along = f", with {removed.along_in_words()}" if removed.along else ""
    said = f"Removed {count(removed.rows, 'row')}{along}. The list of imports can undo that."
    return visit.redirect(typed.get("then") or url("/data/stored", kind=kind), said)
