"""Outlook: the year ahead in money, its downloads, and the customer orders that will be late."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from planner.presenting.workbook import XLSX
from planner.use_cases.outlook.figures import MONEY
from planner.use_cases.outlook.late_orders import late_orders
from planner.use_cases.outlook.months import Grouping, outlook
from planner.use_cases.outlook.months_workbook import as_xlsx
from planner.use_cases.outlook.planned_orders import write_planned_orders
from planner.use_cases.outlook.projected_run import NotProjected
from planner.use_cases.outlook.supplier_forecast import supplier_forecast
from planner.web import screens
from planner.web.charts.of_outlook import outlook_charts
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, download, page_count

router = APIRouter(route_class=GuardedRoute)

GROUPS_ON_A_PAGE = 50
LATE_ON_TOP = 5
LATE_ON_A_PAGE = 100
BYTES_IN_A_WRITE = 1 << 20

Form = Literal["csv", "xlsx"]


class OutlookQuery(BaseModel):
    by: Grouping | None = None
    name: str | None = None
    page: PageNumber = 1


@router.get("/outlook")
def outlook_page(
    visit: TheVisit, site: TheSite, query: Annotated[OutlookQuery, Query()]
) -> Response:
    stretch = {"skip": (query.page - 1) * GROUPS_ON_A_PAGE, "most": GROUPS_ON_A_PAGE}
    try:
        found = outlook(site.database, site.config, site.indexes, query.by, query.name, **stretch)
    except NotProjected:
        return visit.page("no_outlook")
    if query.page > 1 and not found.groups:
        return visit.redirect(visit.here_with(page=None))
    return visit.page(
        "outlook",
        found=found,
        query=query,
        headings=MONEY,
        charts=outlook_charts(found),
        late=late_orders(site.database, site.config, most=LATE_ON_TOP),
        pages=page_count(found.group_count, GROUPS_ON_A_PAGE),
    )


@router.get("/outlook.{form}")
def download_outlook(
    site: TheSite, form: Form, query: Annotated[OutlookQuery, Query()]
) -> Response:
    found = outlook(site.database, site.config, site.indexes, query.by, query.name)
    rows = found.rows().starting_with(screens.OUTLOOK)
    content = rows.as_csv_file() if form == "csv" else as_xlsx(found)
    return _file(content, f"outlook-{found.as_of}", form)


@router.get("/outlook/forecast.{form}")
def download_forecast(site: TheSite, form: Form, supplier: str) -> Response:
    forecast, _ = supplier_forecast(site.database, site.config, site.indexes, supplier)
    content = forecast.rows().as_csv_file() if form == "csv" else forecast.as_xlsx()
    return _file(content, f"forecast-{forecast.first_day}", form)


@router.get("/outlook/orders.csv")
def download_planned_orders(site: TheSite, supplier: str = "", location: str = "") -> Response:
    """By way of a file, so that a slow download holds neither memory nor a transaction."""
    with ExitStack() as unless_written:
        file = unless_written.enter_context(TemporaryFile())
        text = io.TextIOWrapper(file, "utf-8-sig", newline="")
        only = {"supplier": supplier or None, "location": location or None}
        as_of = write_planned_orders(site.database, text, **only)
        text.detach()
        unless_written.pop_all()
    headers = download(f"planned-orders-{as_of}.csv")
    return StreamingResponse(_read_out(file), headers=headers, media_type="text/csv")


@router.get("/outlook/late")
def late_orders_page(visit: TheVisit, site: TheSite, page: PageNumber = 1) -> Response:
    try:
        late = late_orders(site.database, site.config, (page - 1) * LATE_ON_A_PAGE, LATE_ON_A_PAGE)
    except NotProjected:
        return visit.page("no_outlook")
    if page > (pages := page_count(late.total, LATE_ON_A_PAGE)):
        return visit.redirect(visit.here_with(page=pages))
    return visit.page("late_orders", late=late, page=page, pages=pages)


@router.get("/outlook/late.{form}")
def download_late_orders(site: TheSite, form: Form) -> Response:
    late = late_orders(site.database, site.config)
    content = late.rows.as_csv_file() if form == "csv" else late.as_xlsx()
    return _file(content, f"late-orders-{late.as_of}", form)


def _file(content: bytes, name: str, form: Form) -> Response:
    media_type = "text/csv" if form == "csv" else XLSX
    return Response(content, headers=download(f"{name}.{form}"), media_type=media_type)


def _read_out(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while part := file.read(BYTES_IN_A_WRITE):
            yield part
