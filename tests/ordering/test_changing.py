import pytest

from planner.config import Config
from planner.purchasing.reading import Which
from planner.use_cases.ordering.change_order import cancel_order
from planner.use_cases.planning.recalculate import recalculate
from tests.alerts.shop import TODAY, day
from tests.ordering.looking import history, lines, to_buy

CONFIG = Config(timezone="UTC")


@pytest.mark.parametrize("after_a_run", [False, True])
def test_what_is_cancelled_is_on_the_list_at_once_and_leaves_it_when_reopened(
    ordered, planner, after_a_run
):
    if after_a_run:
        ordered.run()
    planner("order", "cancel", "P1", "--sku", "B")
    assert to_buy(planner) == {"B": 32}
    assert lines(planner)["B"] == ("cancelled", 32, 0, 0)
    shown = planner("order", "show", "P1")
    assert "B" not in shown.out.split()
    assert "cost 35.00" in shown.err
    said = planner("alerts", "history", ordered.alert("B")["id"]).out
    assert "Cancelled 1 line of order P1" in said
    planner("order", "cancel", "P1", "--undo")
    assert (to_buy(planner), lines(planner)["B"]) == ({}, ("open", 32, 0, 32))


def test_programs_that_read_the_table_see_no_cancelled_line(ordered, planner):
    planner("order", "receive", "P1", "--set", "A=5")
    planner("order", "cancel", "P1")
    assert planner.sql("SELECT receipt_date, quantity FROM lead_time_receipts") == [
        {"receipt_date": TODAY, "quantity": 5}
    ]
    assert lines(planner)["A"] == ("received", 35, 5, 0)
    planner.sql("DELETE FROM lead_time_receipts WHERE po = 'P1'")
    assert "A" not in lines(planner)


def test_a_quantity_includes_what_has_come_and_the_list_asks_for_what_is_then_short(
    ordered, planner
):
    planner("order", "receive", "P1", "--set", "A=2")
    planner("order", "change", "P1", "--set", "A=3", "--set", "B=60")
    assert lines(planner) == {"A": ("partly_received", 3, 2, 1), "B": ("open", 60, 0, 60)}
    assert to_buy(planner) == {"A": 32}
    assert "17 on hand, runs out" in planner("buy-list").out
    assert "the position is 18, so 32 are asked for" in planner("explain", "A").out
    assert "2 of A have come" in planner.refusal("order", "change", "P1", "--set", "A=1")
    assert ("changed", "B", "from 32 to 60") in history(planner)


def test_a_later_due_date_opens_an_expedite_alert_that_names_the_order(ordered, planner):
    planner("order", "change", "P1", "--due", day(12), "--sku", "A")
    alert = ordered.alert("A", "expedite")
    # 15 last for 7 days and a half. By day 12, customers have wanted 24.
    assert [alert[name] for name in ("po", "due_date", "late_quantity", "stockout_date")] == [
        *("P1", day(12), 35, day(7))
    ]
    assert alert["units_at_risk"] == 9
    planner("order", "change", "P1", "--due", day(6))
    assert ordered.alert("A", "expedite")["state"] == "resolved"


def test_a_new_quantity_gets_another_price_only_from_another_break(shop, planner):
    shop.describe("A", "Acme")
    header = "sku,supplier,unit_cost,min_order_quantity"
    planner.load("offers", header, [("A", "Acme", 2, ""), ("A", "Acme", 1.9, 100)])
    shop.run({"A": 10})
    planner("order", "record", "Acme", "--po", "P1")
    planner.load("offers", header, [("A", "Acme", 3, ""), ("A", "Acme", 1.5, 100)])
    assert "cost 120.00" in planner("order", "change", "P1", "--set", "A=60").err
    said = planner("order", "change", "P1", "--set", "A=100").err
    assert "cost 150.00" in said
    assert "another price break, at 1.5 each" in said


def test_top_ups_come_back_with_a_cancelled_order(shop, planner):
    for sku in "AC":
        shop.describe(sku, "Acme", unit_cost=1)
    planner.load("suppliers", "supplier,min_order_value", [("Acme", 60)])
    shop.run({"A": 5, "C": 30})
    planner("order", "record", "Acme", "--po", "P1")
    planner("order", "cancel", "P1")
    assert to_buy(planner) == {"A": 45, "C": 20}
    planner("order", "record", "Acme", "--po", "P1", "--drop", "C")
    assert lines(planner) == {"A": ("open", 45, 0, 45), "C": ("cancelled", 20, 0, 0)}


def test_an_order_cancelled_during_a_run_is_asked_for_once_that_has_published(
    ordered, planner, database
):
    waiting = ["P1"]

    def cancel_meanwhile(done, total):
        if waiting and done == total:
            cancel_order(database, CONFIG, Which(waiting.pop()), ["A"], who="buyer")

    recalculate(database, CONFIG, TODAY, progress=cancel_meanwhile)
    assert planner.plan()["A"]["on_order"] == 35, "the run was not to see the change"
    assert to_buy(planner) == {"A": 35}


def test_a_webhook_learns_of_the_alerts_that_a_change_opens(ordered, planner, receiver):
    ordered.listen(receiver)
    planner("order", "cancel", "P1")
    planner("deliver")
    assert sorted(receiver.skus()) == ["A", "B"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (("change", "P1"), "Nothing was asked for"),
        (("change", "P1", "--set", "A=1", "--set", "B=inf"), "cannot be for inf"),
        (("change", "P1", "--set", "A=1", "--due", day(-1)), "it was ordered on"),
        (("change", "P1", "--sku", "A"), "--sku says which lines --due is for"),
        (("change", "P2", "--set", "A=1"), 'no order "P2"'),
        (("cancel", "P1", "--sku", "A", "--sku", "Z"), '"Z" is not on order P1'),
        (("cancel", "P1", "--undo"), "None of that is cancelled"),
        (("ship", "P1"), "is not a transfer"),
    ],
)
def test_one_fault_refuses_the_whole_change(ordered, planner, command, cause):
    assert cause in planner.refusal("order", *command)
    assert lines(planner) == {"A": ("open", 35, 0, 35), "B": ("open", 32, 0, 32)}
    assert len(history(planner)) == 1
