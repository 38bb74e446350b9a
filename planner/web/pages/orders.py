"""Orders: a supplier's whole list as one form, and the documents that come of it."""

from fastapi import APIRouter, Response

from planner.rows import as_text
from planner.use_cases.buying.buy_list import buy_list
from planner.use_cases.buying.purchase_orders import draft_order, list_orders, purchase_order
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.alert_form import work_ticked
from planner.web.site import TheSite
from planner.web.visit import TheVisit, Typed, Visit, download
from planner.workbook import XLSX

router = APIRouter(route_class=GuardedRoute, prefix="/orders")

ORDERS_SHOWN = 200


@router.get("")
def orders_page(visit: TheVisit) -> Response:
    return visit.page("orders", orders=list_orders(visit.site.database, ORDERS_SHOWN).records())


@router.get("/new")
def new_order_page(
    visit: TheVisit, supplier: str = "", location: str = "", budget: str = ""
) -> Response:
    """A quantity in the address, named as its field is, takes the place of the list's."""
    return _draft(visit, supplier, location, {}, budget=budget)


@router.post("/new")
@open_to("buyer")
def record_new_order(
    visit: TheVisit, user: TheUser, typed: Typed, supplier: str = "", location: str = ""
) -> Response:
    worked = work_ticked(visit.site, user, typed)
    if worked.error:
        return _draft(visit, supplier, location, worked.typed, worked.error)
    return visit.redirect(worked.leads_to or "/", worked.done)


@router.get("/{id}")
def order_page(visit: TheVisit, id: int) -> Response:
    return visit.page("order", order=purchase_order(visit.site.database, id))


@router.get("/{id}/workbook")
def download_order(site: TheSite, id: int) -> Response:
    order = purchase_order(site.database, id)
    return Response(order.as_xlsx(), headers=download(order.file_name), media_type=XLSX)


def _draft(
    visit: Visit,
    supplier: str,
    location: str,
    typed: dict[str, str],
    error: str | None = None,
    budget: str = "",
) -> Response:
    draft = draft_order(visit.site.database, supplier or None, location or None)
    preset = {f"tick_{line['item_id']}": "on" for line in draft.own_lines} | {"po": draft.number}
    if budget:  # which is that of all suppliers together
        site = visit.site
        kept = buy_list(site.database, site.config, location=location or None, budget=budget).lines
        preset = {"po": draft.number}
        for line in (line for line in kept if line.supplier == draft.source.supplier):
            preset |= {
                f"tick_{line.item_id}": "on",
                f"quantity_{line.item_id}": as_text(line.order_quantity),
            }
    asked = visit.request.query_params
    preset |= {name: text for name, text in asked.items() if name.startswith("quantity_")}
    status = 422 if error else 200
    return visit.page("new_order", status, draft=draft, preset=preset, typed=typed, error=error)
