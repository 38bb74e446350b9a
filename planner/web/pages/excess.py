"""Excess stock."""

from fastapi import APIRouter, Response

from planner.presenting.workbook import XLSX
from planner.use_cases.buying.excess import excess
from planner.web import screens
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, download, page_count

router = APIRouter(route_class=GuardedRoute)

ROWS_ON_A_PAGE = 100


@router.get("/excess")
def excess_page(
    visit: TheVisit, site: TheSite, location: str = "", page: PageNumber = 1
) -> Response:
    found = excess(site.database, site.config, location=location or None)
    return visit.page(
        "excess",
        found=found,
        rows=found.rows.records()[(page - 1) * ROWS_ON_A_PAGE : page * ROWS_ON_A_PAGE],
        location=location or None,
        page=page,
        pages=page_count(len(found.rows), ROWS_ON_A_PAGE),
    )


@router.get("/excess.xlsx")
def download_excess(site: TheSite, location: str = "") -> Response:
    found = excess(site.database, site.config, location=location or None)
    return Response(
        found.as_xlsx(screens.EXCESS),
        headers=download(f"excess-{found.as_of}.xlsx"),
        media_type=XLSX,
    )
