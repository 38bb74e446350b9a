"""Orders: the list of all, those to chase, and a supplier's whole buy list as one form."""

from fastapi import APIRouter, Response

from planner.presenting.workbook import XLSX, as_table
from planner.use_cases.ordering.chase_orders import chase_orders
from planner.use_cases.ordering.record_order import draft_order
from planner.use_cases.ordering.show_orders import all_orders
from planner.web import screens
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.alert_form import work_ticked
from planner.web.site import TheSite
from planner.web.visit import PageNumber, TheVisit, Typed, Visit, download

router = APIRouter(route_class=GuardedRoute, prefix="/orders")

ORDERS_ON_A_PAGE = 50
LINES_OF_AN_ORDER = 5


@router.get("")
def orders_page(
    visit: TheVisit, site: TheSite, supplier: str = "", search: str = "", page: PageNumber = 1
) -> Response:
    rows, has_more = all_orders(
        site.database,
        site.config,
        supplier=supplier or None,
        search=search,
        skip=(page - 1) * ORDERS_ON_A_PAGE,
        most=ORDERS_ON_A_PAGE,
    )
    chosen = {"supplier": supplier, "search": search}
    return visit.page("orders", orders=rows.records(), page=page, has_more=has_more, chosen=chosen)


@router.get("/chase")
def chase_page(visit: TheVisit, site: TheSite, supplier: str = "", location: str = "") -> Response:
    chosen = {"supplier": supplier or None, "location": location or None}
    found = chase_orders(site.database, site.config, **chosen)
    return visit.page(
        "chase", found=found, chosen=chosen, most=ORDERS_ON_A_PAGE, most_lines=LINES_OF_AN_ORDER
    )


@router.get("/chase.xlsx")
def download_chase(site: TheSite, supplier: str = "", location: str = "") -> Response:
    found = chase_orders(site.database, site.config, supplier or None, location or None)
    name = f"chase-{found.as_of}.xlsx"
    content = as_table(found.rows().starting_with(screens.CHASE), "To chase")
    return Response(content, headers=download(name), media_type=XLSX)


@router.get("/new")
def new_order_page(visit: TheVisit, supplier: str = "", location: str = "") -> Response:
    """A quantity in the address, named as its field is, takes the place of the list's."""
    return _draft(visit, supplier, location, {})


@router.post("/new")
@open_to("buyer")
def record_new_order(
    visit: TheVisit, user: TheUser, typed: Typed, supplier: str = "", location: str = ""
) -> Response:
    worked = work_ticked(visit.site, user, typed)
    if worked.error:
        return _draft(visit, supplier, location, worked.typed, worked.error)
    return visit.redirect(worked.leads_to or "/", worked.done)


def _draft(
    visit: Visit, supplier: str, location: str, typed: dict[str, str], error: str | None = None
) -> Response:
    draft = draft_order(visit.site.database, supplier or None, location or None)
    preset = {f"tick_{line['item_id']}": "on" for line in draft.own_lines} | {"po": draft.number}
    asked = visit.request.query_params
    preset |= {name: text for name, text in asked.items() if name.startswith("quantity_")}
    status = 422 if error else 200
    return visit.page("new_order", status, draft=draft, preset=preset, typed=typed, error=error)
