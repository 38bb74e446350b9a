"""Lines to check: all of them, the forms that settle one, and those that take that back."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Response

from planner.db.buying.alerts import LARGEST_ID
from planner.errors import Refusal
from planner.use_cases.buying import settle_checks as settle
from planner.use_cases.buying.lines_to_check import lines_to_check
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.replanning import take_in_change
from planner.web.pages.today import TodayQuery
from planner.web.visit import TheVisit, Typed, Visit

router = APIRouter(route_class=GuardedRoute, prefix="/checks")

ItemId = Annotated[int, Query(ge=1, le=LARGEST_ID)]


@router.get("")
def checks_page(visit: TheVisit, query: Annotated[TodayQuery, Query()]) -> Response:
    site, location = visit.site, query.location or None
    found = lines_to_check(site.database, site.indexes, query.only_supplier, location, query.page)
    return visit.page("checks", checks=found, query=query)


@router.post("/exclude")
@open_to("buyer")
def exclude_sale(visit: TheVisit, user: TheUser, alert: int, day: date, typed: Typed) -> Response:
    sales = settle.exclude_sale(visit.site.database, alert, day, who=user.name)
    return _back(visit, typed, f"Excluded: {settle.sales_in_words(sales)}.")


@router.post("/count")
@open_to("buyer")
def enter_count(visit: TheVisit, alert: int, typed: Typed) -> Response:
    site = visit.site
    counts = [
        settle.Count(shelf.location, on_hand, *beside)
        for shelf in settle.shelves_to_count(site.database, site.config, alert)
        for on_hand, *beside in [_figures(typed, shelf.item_id)]
        if on_hand is not None
    ]
    if not counts:
        raise Refusal("No count was given. Nothing was changed.\nType how many are on hand.")
    settle.enter_counts(site.database, site.config, alert, counts)
    return _back(visit, typed, "The count is stored.")


@router.post("/exclude/undo")
@open_to("buyer")
def restore_days(visit: TheVisit, item: ItemId, first: date, last: date, typed: Typed) -> Response:
    settle.restore_days(visit.site.database, item, first, last)
    return _back(visit, typed, "The exclusion is removed.")


@router.post("/count/undo")
@open_to("buyer")
def take_back_count(visit: TheVisit, item: ItemId, day: date, typed: Typed) -> Response:
    settle.take_back_counts(visit.site.database, visit.site.config, [item], day)
    return _back(visit, typed, "The stock figure is removed.")


def _back(visit: Visit, typed: dict[str, str], done: str) -> Response:
    return visit.redirect(typed.get("then", "/"), f"{done} {take_in_change(visit)}")


def _figures(typed: dict[str, str], item_id: int) -> list[float | None]:
    texts = [typed.get(f"{name}_{item_id}") for name in ("on_hand", *settle.BESIDE_A_COUNT)]
    try:
        return [float(text) if text else None for text in texts]
    except ValueError:
        raise Refusal("A count is not a number. Nothing was changed.\nType it in digits.") from None
