"""Items: search, filter, sort, page and export the plan."""

import codecs
import io
from collections.abc import Iterator, Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from planner.db.results.current_plan import NO_PLAN
from planner.errors import NotFound
from planner.presenting.rows import Rows
from planner.use_cases.planning.browse_plan import PlanFilter, browse_plan
from planner.web import screens
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, download, page_count

router = APIRouter(route_class=GuardedRoute)

ROWS_ON_A_PAGE = 50
ROWS_IN_A_WRITE = 500


class ItemsQuery(PlanFilter):
    page: PageNumber = 1


@router.get("/items")
def items_page(visit: TheVisit, site: TheSite, query: Annotated[ItemsQuery, Query()]) -> Response:
    offset = (query.page - 1) * ROWS_ON_A_PAGE
    found = browse_plan(site.database, site.indexes, query, offset, ROWS_ON_A_PAGE)
    if not found:
        return visit.redirect("/")
    if query.page > (pages := page_count(found.total, ROWS_ON_A_PAGE)):
        return visit.redirect(visit.here_with(page=pages))
    return visit.page("items", found=found, query=query, pages=pages)


@router.get("/items.csv")
def export_items(site: TheSite, query: Annotated[ItemsQuery, Query()]) -> Response:
    """Every row that matches, with all the columns of the view."""
    if not (found := browse_plan(site.database, site.indexes, query, 0, None)):
        raise NotFound(NO_PLAN)
    headers = download(f"plan-{found.index.as_of}.csv")
    return StreamingResponse(
        _as_csv(found.rows, screens.ITEMS), headers=headers, media_type="text/csv"
    )


def _as_csv(rows: Rows, first: Sequence[str]) -> Iterator[bytes]:
    yield codecs.BOM_UTF8  # without which Excel garbles accents
    for start in range(0, max(len(rows), 1), ROWS_IN_A_WRITE):
        text = io.StringIO()
        part = Rows(rows.columns, rows.values[start : start + ROWS_IN_A_WRITE])
        part.starting_with(first).write_csv(text)
        yield (text.getvalue().partition("\n")[2] if start else text.getvalue()).encode()
