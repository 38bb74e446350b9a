"""Transfers: the routes that have something to send, and the lines of one."""

from fastapi import APIRouter, Response

from planner.presenting.workbook import XLSX
from planner.use_cases.buying.list_alerts import LineToWork
from planner.use_cases.buying.transfers import to_work, transfers
from planner.web import screens
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.alert_form import work_ticked
from planner.web.site import TheSite
from planner.web.visit import TheVisit, Typed, Visit, download

router = APIRouter(route_class=GuardedRoute)


@router.get("/transfers")
def transfers_page(visit: TheVisit, source: str = "", to: str = "") -> Response:
    return _page(visit, source, to, typed={})


@router.post("/transfers")
@open_to("buyer")
def work_transfers(
    visit: TheVisit, user: TheUser, typed: Typed, source: str = "", to: str = ""
) -> Response:
    worked = work_ticked(visit.site, user, typed)
    if worked.error:
        return _page(visit, source, to, 422, typed=worked.typed, error=worked.error)
    return visit.redirect(worked.leads_to or visit.here, worked.done)


@router.get("/transfers.xlsx")
def download_transfers(site: TheSite, source: str = "", to: str = "") -> Response:
    found = transfers(site.database, site.config, source or None, to or None)
    name = f"transfers-{found.as_of}.xlsx"
    return Response(found.as_xlsx(screens.TRANSFERS), headers=download(name), media_type=XLSX)


def _page(visit: Visit, source: str, to: str, status: int = 200, **more: object) -> Response:
    site, lines, preset = visit.site, list[LineToWork](), dict[str, str]()
    found = transfers(site.database, site.config, source or None, to or None)
    if len(found.routes) == 1:
        lines, number = to_work(site.database, *next(iter(found.routes.items())))
        preset = {f"tick_{line['item_id']}": "on" for line in lines} | {"po": number}
    chosen = {"source": source or None, "to": to or None}
    return visit.page(
        "transfers", status, found=found, lines=lines, preset=preset, chosen=chosen, **more
    )
