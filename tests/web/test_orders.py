"""An order's life through the API, and the forms that a browser test does not reach."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.alerts.shop import TODAY, day
from tests.ordering.conftest import mailbox, mailing, ordered
from tests.ordering.looking import lines
from tests.web.client import hidden, text_of

__all__ = ["mailbox", "mailing", "ordered"]

ORDER = "/api/v1/purchase-orders/1"


def post(web, path, **body):
    return web.buyer.post(f"{ORDER}/{path}", json=body)


def test_an_order_is_sent_changed_received_and_cancelled_through_the_api(mailing, planner, web):
    letter = web.buyer.get(f"{ORDER}/mail").json()
    assert (letter["recipients"], mailing.mails) == (["sales@acme.example"], [])
    sent = post(web, "mail", version=letter["version"]).json()
    assert (sent["is_sent"], sent["mails"][0]["sent_by"]) == (True, "buyer")
    assert 'set "again" to true' in post(web, "mail", version=letter["version"]).json()["detail"]

    changes = {
        "lines": [{"sku": "A", "quantity": 40, "due_date": str(day(2))}],
        "due_date": str(day(3)),
    }
    changed = post(web, "change", version=sent["version"], **changes).json()
    assert [line["due_date"] for line in changed["lines"]] == [str(day(2)), str(day(3))]
    assert (changed["total"], changed["is_sent"]) == (104, False)
    assert post(web, "cancel", version=sent["version"]).status_code == 409
    assert post(web, "mail", version=letter["version"]).status_code == 409

    [receipt] = post(web, "receipts", lines=[{"sku": "A", "quantity": 9}]).json()["lines"][0][
        "receipts"
    ]
    cancelled = post(web, "cancel", lines=[{"sku": "B"}]).json()
    assert (cancelled["state"], cancelled["cancelled_lines"][0]["sku"]) == ("partly_received", "B")
    post(web, "reopen").raise_for_status()
    assert web.buyer.delete(f"{ORDER}/receipts/{receipt['id']}").json()["state"] == "open"
    assert web.buyer.delete(f"{ORDER}/receipts/{receipt['id']}").status_code == 404
    assert lines(planner) == {"A": ("open", 40, 0, 40), "B": ("open", 32, 0, 32)}
    assert {row["changed_by"] for row in web.viewer.get(f"{ORDER}/history").json()[1:]} == {"buyer"}
    assert web.viewer.get(f"{ORDER}/pdf").content.startswith(b"%PDF")


def test_imported_orders_are_listed_only_when_asked_for_and_can_be_chased(ordered, planner, web):
    rows = [(f"F{late}", "B", day(-20), day(-late), 1) for late in (1, 2)]
    planner.load("orders", "po,sku,order_date,due_date,quantity", rows)
    ordered.run()
    assert [each["po"] for each in web.viewer.get("/api/v1/purchase-orders").json()["items"]] == [
        "P1"
    ]
    first = web.viewer.get("/api/v1/purchase-orders?all=true&limit=2").json()
    rest = web.viewer.get(first["next"]).json()
    assert [each["po"] for each in first["items"] + rest["items"]] == ["F2", "F1", "P1"]
    assert (first["items"][0]["days_late"], rest["next"]) == (2, None)
    advice = web.viewer.get("/api/v1/order-advice?supplier=Acme").json()["items"]
    assert [(line["advice"], line["po"]) for line in advice] == [("late", "F2"), ("late", "F1")]
    assert re.search("F2 .* 2 days late .* F1 .* P1", web.read("/orders"))
    assert "Late, but stock lasts Order From Due Lines F2" in web.read("/orders/chase")
    assert web.viewer.get("/orders/chase.xlsx").content.startswith(b"PK")
    assert "On time and in full 0%" in web.read("/supplier", supplier="Acme")


def test_buyers_who_send_the_same_form_receive_once(ordered, planner, web):
    page = web.buyer.get("/orders/1/receive")
    form = {"do": "receive", "version": hidden(page, "version"), "date": TODAY, "came_1": 4}
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: web.buyer.post("/orders/1", data=form), range(4)))
    assert sorted(answer.status_code for answer in answers) == [200, 409, 409, 409]
    assert lines(planner)["A"] == ("partly_received", 35, 4, 31)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"do": "receive", "date": TODAY, "came_1": "lots"}, '"lots" is not a number'),
        ({"do": "receive", "date": "soon", "came_1": 1}, '"soon" is not a date'),
        ({"do": "receive", "date": TODAY}, "No quantity was given"),
        ({"do": "change", "quantity_1": 3, "quantity_99": 3}, "is not on order P1"),
        ({"do": "take_back", "receipt": "x"}, "no such receipt"),
        ({"do": "send"}, "No mail server is set up"),
        ({"do": "dance"}, "does not say what to do"),
    ],
)
def test_a_form_that_is_wrong_changes_nothing(ordered, planner, web, typed, cause):
    version = hidden(web.buyer.get("/orders/1"), "version")
    answer = web.buyer.post("/orders/1", data=typed | {"version": version})
    assert (answer.status_code, cause in text_of(answer)) == (422, True)
    assert lines(planner) == {"A": ("open", 35, 0, 35), "B": ("open", 32, 0, 32)}


def test_a_viewer_sees_an_order_and_no_way_to_change_it(ordered, planner, web):
    planner("order", "receive", "P1", "--set", "A=1")
    planner("order", "cancel", "P1", "--sku", "B")
    seen = web.read("/orders/1")
    assert all(words in seen for words in ("Partly received", "Receipts", "Cancelled"))
    assert not any(words in seen for words in ("Take back", "Reopen", "Send", "Change"))
