"""Suppliers: how they deliver, against what they quote."""

from fastapi import APIRouter, Response

from planner.use_cases.buying.suppliers import supplier_record, supplier_records
from planner.web.charts.axes import number_axis
from planner.web.charts.of_catalogue import lead_time_chart
from planner.web.guard import GuardedRoute
from planner.web.visit import PageNumber, TheVisit, page_count

router = APIRouter(route_class=GuardedRoute)

ROWS_ON_A_PAGE = 50


@router.get("/suppliers")
def suppliers_page(visit: TheVisit, search: str = "", page: PageNumber = 1) -> Response:
    offset = (page - 1) * ROWS_ON_A_PAGE
    records, total = supplier_records(visit.site.database, search, offset, ROWS_ON_A_PAGE)
    longest = max((max(each.longest or 0, each.quoted_days or 0) for each in records), default=0)
    return visit.page(
        "suppliers",
        records=records,
        days=number_axis(0, longest, whole=True),
        search=search,
        page=page,
        pages=page_count(total, ROWS_ON_A_PAGE),
    )


@router.get("/supplier")
def supplier_page(visit: TheVisit, supplier: str) -> Response:
    record, orders_by_days = supplier_record(visit.site.database, supplier)
    chart = lead_time_chart(record, orders_by_days) if orders_by_days else None
    return visit.page("supplier", record=record, chart=chart)
