"""Suppliers: how they deliver, against what they quote."""

from fastapi import APIRouter, Response

from planner.use_cases.buying.suppliers import list_suppliers, show_supplier
from planner.web.charts.axes import number_axis
from planner.web.charts.of_catalogue import lead_time_chart
from planner.web.guard import GuardedRoute
from planner.web.visit import PageNumber, TheVisit, page_count

router = APIRouter(route_class=GuardedRoute)

ROWS_ON_A_PAGE = 50


@router.get("/suppliers")
def suppliers_page(visit: TheVisit, search: str = "", page: PageNumber = 1) -> Response:
    site, skip = visit.site, (page - 1) * ROWS_ON_A_PAGE
    found = list_suppliers(site.database, site.supplier_records, search, skip, ROWS_ON_A_PAGE)
    days = [max(each.longest or 0, each.quoted_days or 0) for each in found.records]
    return visit.page(
        "suppliers",
        records=found.records,
        old_as_of=found.old_as_of,
        days=number_axis(0, max(days, default=0), whole=True),
        search=search,
        page=page,
        pages=page_count(found.total, ROWS_ON_A_PAGE),
    )


@router.get("/supplier")
def supplier_page(visit: TheVisit, supplier: str) -> Response:
    found = show_supplier(visit.site.database, visit.site.supplier_records, supplier)
    has_orders = found.record.orders and found.orders_by_days
    chart = lead_time_chart(found.record, found.orders_by_days) if has_orders else None
    return visit.page("supplier", record=found.record, old_as_of=found.old_as_of, chart=chart)
