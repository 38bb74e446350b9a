"""Buying within a budget, one supplier's order after another."""

import re
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import AwareDatetime, BaseModel

from planner.errors import Refusal
from planner.presenting.workbook import XLSX
from planner.purchasing.buy_list import BuyList
from planner.purchasing.buy_list_workbook import as_xlsx
from planner.purchasing.order import Source
from planner.use_cases.buying.budget import checked_amount
from planner.use_cases.buying.spending import Purse, what_is_left_buys
from planner.use_cases.ordering.record_order import Wanted, record_purchase
from planner.web import screens
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.typed import typed_number
from planner.web.site import TheSite
from planner.web.visit import TheVisit, Typed, Visit, download, url

router = APIRouter(route_class=GuardedRoute)

ROWS_OF_A_TABLE = 100


class BudgetQuery(BaseModel):
    amount: str
    location: str = ""
    since: AwareDatetime | None = None

    @property
    def purse(self) -> Purse:
        return Purse(checked_amount(self.amount), self.since, self.location or None)


TheQuery = Annotated[BudgetQuery, Query()]


@router.get("/budget")
def budget_page(visit: TheVisit, query: TheQuery) -> Response:
    return _page(visit, query)


@router.post("/budget")
@open_to("buyer")
def order_within_budget(
    visit: TheVisit, site: TheSite, user: TheUser, query: TheQuery, typed: Typed
) -> Response:
    """Record the very lines that the page showed, or none if they no longer fit."""
    try:
        order, _ = record_purchase(
            site.database, site.config, Source.of(typed), typed.get("po") or None, _wanted(typed),
            budget=query.purse, who=user.name,
        )  # fmt: skip
    except Refusal as refusal:
        return _page(visit, query, str(refusal))
    return visit.redirect(visit.here, f"Recorded {order} for {order.source}.")


@router.get("/budget.xlsx")
def download_budget(site: TheSite, query: TheQuery) -> Response:
    _, found = what_is_left_buys(site.database, site.config, query.purse)
    name = f"buy-list-{found.as_of}.xlsx"
    return Response(as_xlsx(found, screens.BUDGET), headers=download(name), media_type=XLSX)


def _page(visit: Visit, query: BudgetQuery, error: str | None = None) -> Response:
    spending, found = what_is_left_buys(visit.site.database, visit.site.config, query.purse)
    purse = spending.purse
    assert purse.since
    # With the moment in its addresses, the budget outlasts a run.
    chosen = {"amount": query.amount, "location": purse.location, "since": purse.since.isoformat()}
    return visit.page(
        "budget",
        422 if error else 200,
        error=error,
        spending=spending,
        found=found,
        chosen=chosen,
        action=url("/budget", **chosen),
        fields=_as_fields(found),
        most=ROWS_OF_A_TABLE,
    )


def _as_fields(found: BuyList) -> dict[str | None, str]:
    """Each supplier's priced lines as one field: item, quantity, and what the whole list asks."""
    assert found.budget
    planned = {(cut.sku, cut.location): cut.planned for cut in found.budget.cuts}
    return {
        supplier: " ".join(
            f"{line.item_id}:{line.order_quantity!r}:"
            f"{planned.get((line.sku, line.location), line.order_quantity)!r}"
            for line in lines
            if line.cost is not None
        )
        for supplier, lines in found.by_supplier().items()
    }


def _wanted(typed: dict[str, str]) -> list[Wanted]:
    found = re.findall(r"\b([0-9]{1,10}):([^: ]+):([^: ]+)", typed.get("lines", ""))
    return [
        Wanted(int(item), typed_number(units), typed_number(all_)) for item, units, all_ in found
    ]
