"""One order: its document, and the forms that receive, change, cancel and send it."""

import re
from collections.abc import Callable
from typing import Literal

from fastapi import APIRouter, Response

from planner.errors import Conflict, Refusal
from planner.presenting.workbook import XLSX
from planner.purchasing import pdf
from planner.purchasing.document import Document
from planner.purchasing.reading import Which
from planner.use_cases.ordering import change_order, receive_order, send_order
from planner.use_cases.ordering.show_orders import order_history, purchase_order
from planner.use_cases.ordering.working import Worked
from planner.use_cases.syncing.push_order import push_order, takers
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.pages.typed import by_item, typed_date, typed_number
from planner.web.site import Site, TheSite
from planner.web.visit import TheVisit, Typed, Visit, download

router = APIRouter(route_class=GuardedRoute, prefix="/orders/{id:int}")

CHANGES_SHOWN = 100
Form = Literal["receive", "change"]
Action = Callable[[Site, Which, dict[str, str], str], Worked]


@router.get("")
def order_page(visit: TheVisit, id: int) -> Response:
    return _order_page(visit, id)


@router.get("/workbook")
def download_workbook(site: TheSite, id: int) -> Response:
    order = purchase_order(site.database, site.config, Which(id))
    content = Document(order).as_xlsx()
    return Response(content, headers=download(order.file_name("xlsx")), media_type=XLSX)


@router.get("/pdf")
def download_pdf(site: TheSite, id: int) -> Response:
    order = purchase_order(site.database, site.config, Which(id))
    content = pdf.as_pdf(Document(order)).content
    return Response(content, headers=download(order.file_name("pdf")), media_type=pdf.MEDIA_TYPE)


@router.get("/send")
@open_to("buyer")
def send_page(visit: TheVisit, site: TheSite, id: int) -> Response:
    try:
        letter = send_order.draft_letter(site.database, site.config, Which(id), again=True)
    except Refusal as refusal:
        return _order_page(visit, id, refusal)
    state = send_order.mail_state(letter.document.order, site.config)
    return visit.page("send_order", letter=letter, mail_state=state)


@router.get("/{form}")
@open_to("buyer")
def form_page(visit: TheVisit, site: TheSite, id: int, form: Form) -> Response:
    order = purchase_order(site.database, site.config, Which(id))
    return visit.page(f"{form}_order", order=order, typed={})


@router.post("")
@open_to("buyer")
def work_order(visit: TheVisit, site: TheSite, user: TheUser, id: int, typed: Typed) -> Response:
    """Each form names what to do, and carries the version of the order that it showed."""
    do = typed.get("do", "")
    try:
        if do not in ACTIONS:
            raise Refusal("The form does not say what to do.\nReload the page, and try again.")
        worked = ACTIONS[do](site, Which(id, version=typed.get("version", "")), typed, user.name)
    except Refusal as refusal:
        if do not in ("receive", "change") or isinstance(refusal, Conflict):
            return _order_page(visit, id, refusal)
        order = purchase_order(site.database, site.config, Which(id))
        return visit.page(f"{do}_order", 422, order=order, typed=typed, error=str(refusal))
    return visit.redirect(f"/orders/{id}", " ".join([worked.done, *worked.notes]))


def _order_page(visit: Visit, order_id: int, refusal: Refusal | None = None) -> Response:
    database, config = visit.site.database, visit.site.config
    order = purchase_order(database, config, Which(order_id))
    return visit.page(
        "order",
        200 if refusal is None else 409 if isinstance(refusal, Conflict) else 422,
        order=order,
        document=Document(order),
        mail_state=send_order.mail_state(order, config),
        history=order_history(database, config, Which(order_id)).records()[::-1],
        takers=takers(database),
        most=CHANGES_SHOWN,
        error=refusal and str(refusal),
    )


def _receive(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    given = [(item, typed_number(text or "0")) for item, text in by_item(typed, "came").items()]
    if not given:
        raise Refusal("No quantity was given. Nothing was changed.\nType what has arrived.")
    day = typed_date(typed.get("date", ""))
    # The version already stops a repeat.
    return receive_order.receive_order(
        site.database, site.config, which, given, day, again=True, who=who
    )


def _change(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    given = [(item, typed_number(text)) for item, text in by_item(typed, "quantity").items()]
    cancelled = {item for item, quantity in given if not quantity}
    days: dict[int | None, str] = {None: typed.get("due", "")}
    for item, text in by_item(typed, "due").items():
        if text != typed.get(f"was_due_{item}") and item not in cancelled:
            days[item] = text
    due = [(item, typed_date(text)) for item, text in days.items() if text]
    return change_order.change_order(site.database, site.config, which, given, due, who=who)


def _take_back(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    """One receipt, or else the last delivery."""
    receipt_id = next(iter(_ids(typed, "receipt")), None)
    return receive_order.take_back_receipts(
        site.database, site.config, which, receipt_id=receipt_id, who=who
    )


def _cancel(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    return change_order.cancel_order(site.database, site.config, which, who=who)


def _reopen(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    return change_order.reopen_order(
        site.database, site.config, which, _ids(typed, "item"), who=who
    )


def _ship(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    has_left = typed["do"] == "ship"
    return change_order.ship_transfer(site.database, site.config, which, has_left=has_left, who=who)


def _send(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    order_id, version = int(which.order), which.version or ""
    return send_order.send_as_seen(
        site.database, site.config, order_id, version, again=True, who=who
    )


def _push(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    return push_order(site.database, site.config, which, typed.get("to"), who=who)


def _withdraw(site: Site, which: Which, typed: dict[str, str], who: str) -> Worked:
    return send_order.withdraw_letter(site.database, site.config, which, who=who)


def _ids(typed: dict[str, str], name: str) -> list[int]:
    """That of the button that was pressed, if it has one. Any other text matches nothing."""
    if not (text := typed.get(name)):
        return []
    return [int(text) if re.fullmatch("[0-9]{1,18}", text) else 0]


ACTIONS: dict[str, Action] = {
    "receive": _receive,
    "change": _change,
    "take_back": _take_back,
    "cancel": _cancel,
    "reopen": _reopen,
    "ship": _ship,
    "hold": _ship,
    "send": _send,
    "push": _push,
    "withdraw": _withdraw,
}
