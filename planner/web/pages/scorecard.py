"""The scorecard page."""

from datetime import date
from typing import Literal

from fastapi import APIRouter, Response

from planner.presenting.workbook import XLSX
from planner.scoring.figures import FIGURES
from planner.use_cases.planning.scorecard import scorecard
from planner.web.charts.of_scorecard import charts_of
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, download, page_count

router = APIRouter(route_class=GuardedRoute)

ROWS_ON_A_PAGE = 50
COMPARED = """cycle_service_asked cycle_service_given fill_rate_asked fill_rate_given fill_rate
    stockout_days lost_sales stock_value excess_value turns forecast_error forecast_bias
    advice_ordered""".split()


@router.get("/scorecard")
def scorecard_page(
    visit: TheVisit,
    site: TheSite,
    by: Literal["class", "category", "supplier"] = "class",
    name: str | None = None,
    month: date | Literal[""] = "",
    page: PageNumber = 1,
) -> Response:
    """The charts are of all items, or of the group with that name. The table compares groups."""
    found = scorecard(site.database, "all" if name is None else by, name)
    groups = scorecard(site.database, by, month=month or None, year=not month)
    largest_first = sorted(groups.rows.records(), key=lambda row: -(row["cost_of_sales"] or 0))
    return visit.page(
        "scorecard",
        found=found,
        charts=charts_of(found),
        groups=groups,
        rows=largest_first[(page - 1) * ROWS_ON_A_PAGE : page * ROWS_ON_A_PAGE],
        columns={column: FIGURES[column].heading for column in groups.known(*COMPARED)},
        name=name,
        month=month,
        page=page,
        pages=page_count(len(groups.rows), ROWS_ON_A_PAGE),
    )


@router.get("/scorecard.xlsx")
def download_scorecard(
    site: TheSite,
    by: Literal["all", "class", "category", "supplier"] = "all",
    name: str | None = None,
) -> Response:
    found = scorecard(site.database, by, name)
    content = found.as_xlsx(first=["month", "name", *found.known(*COMPARED)])
    return Response(content, headers=download("scorecard.xlsx"), media_type=XLSX)
