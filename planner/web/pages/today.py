"""Today: what to buy and expedite."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from planner.presenting.workbook import XLSX
from planner.purchasing.buy_list_workbook import as_xlsx
from planner.use_cases.buying.buy_list import buy_list
from planner.use_cases.buying.today import today
from planner.use_cases.loading.show_data import kinds_loaded
from planner.web import screens
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.alert_form import Worked, work_ticked
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, Typed, Visit, download

router = APIRouter(route_class=GuardedRoute)


class TodayQuery(BaseModel):
    supplier: str = ""
    no_supplier: bool = False
    location: str = ""
    snoozed: bool = False
    page: PageNumber = 1

    @property
    def only_supplier(self) -> str | None:
        """As the use cases take it: empty for the items that have none, and None for all."""
        return "" if self.no_supplier else self.supplier or None


@router.get("/")
def today_page(visit: TheVisit, query: Annotated[TodayQuery, Query()]) -> Response:
    return _page(visit, query)


@router.post("/")
@open_to("buyer")
def work_alerts(
    visit: TheVisit, user: TheUser, query: Annotated[TodayQuery, Query()], typed: Typed
) -> Response:
    worked = work_ticked(visit.site, user, typed)
    if worked.error:
        return _page(visit, query, worked)
    return visit.redirect(worked.leads_to or visit.here, worked.done)


@router.get("/buy-list.{form}")
def download_buy_list(
    site: TheSite,
    form: Literal["csv", "xlsx"],
    supplier: str = "",
    location: str = "",
    budget: str = "",
) -> Response:
    found = buy_list(
        site.database,
        site.config,
        supplier=supplier or None,
        location=location or None,
        budget=budget or None,
    )
    first = screens.BUY_LIST
    content = found.rows(first).as_csv_file() if form == "csv" else as_xlsx(found, first)
    return Response(
        content,
        headers=download(f"buy-list-{found.as_of}.{form}"),
        media_type="text/csv" if form == "csv" else XLSX,
    )


def _page(visit: Visit, query: TodayQuery, worked: Worked | None = None) -> Response:
    site = visit.site
    found = today(
        site.database,
        site.config,
        site.indexes,
        supplier=query.only_supplier,
        location=query.location or None,
        snoozed=query.snoozed,
        page=query.page,
    )
    if not (found and found.index.items.height):
        return visit.page("welcome", loaded=kinds_loaded(site.database))
    if not worked:
        return visit.page("today", today=found, query=query, typed={})
    again = {"typed": worked.typed, "said": worked.done, "error": worked.error}
    return visit.page("today", 422, today=found, query=query, **again)
