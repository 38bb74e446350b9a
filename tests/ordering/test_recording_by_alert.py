from concurrent.futures import ThreadPoolExecutor

import pytest

from planner.config import Config
from planner.errors import Refusal
from planner.use_cases.buying.work_alerts import record_order
from planner.use_cases.planning.recalculate import recalculate
from tests.alerts.shop import TODAY, day
from tests.ordering.looking import to_buy

CONFIG = Config(timezone="UTC")


@pytest.mark.parametrize(
    ("planned", "next_run"), [(0, 0), (0, 1), (1, 1), (-200, -199), (-200, 0), (-3, 0)]
)
def test_an_item_that_was_ordered_is_not_bought_twice(shop, planner, planned, next_run):
    shop.run({"A": 16, "B": 16}, on=day(planned))
    shop.act("order", "A", "--po", "PO-1")
    assert to_buy(planner) == {"B": 34}
    shop.run({"A": 16, "B": 16}, on=day(next_run))
    assert to_buy(planner) == {"B": 34}
    assert planner.plan()["A"]["on_order"] == 34
    if next_run >= 0:
        assert planner.plan()["A"]["action"] == "on_order"


def test_a_small_order_leaves_what_the_next_run_would_ask_for(shop, planner):
    shop.describe("PACKS", pack_size=12)
    shop.describe("MINIMUM", min_order_quantity=100)
    planner("policy", "set", "--sku", "PACKS", "rounding=0.5")
    shop.stock({"KILOS": 10})
    planner("policy", "set", "--sku", "KILOS", "rounding=0.1")
    shop.run({"PACKS": 10, "MINIMUM": 10, "UNITS": 10, "ENOUGH": 15})
    for sku in ("PACKS", "MINIMUM", "UNITS", "KILOS", "ENOUGH"):
        shop.act("order", sku, "--po", "PO-1", "--quantity", 5.25)
    left = {"PACKS": 36, "MINIMUM": 100, "UNITS": 35, "KILOS": 34.8}
    assert to_buy(planner) == left
    shop.run()
    assert to_buy(planner) == left


def test_an_orders_file_with_that_number_replaces_the_recorded_order(shop, planner):
    shop.run({"A": 10})
    shop.act("order", "A", "--po", "po-1")
    planner.load("orders", "po,sku,order_date,quantity", [["PO-1", "A", TODAY, 45]])
    shop.run()
    assert planner.plan()["A"]["on_order"] == 45


def test_an_order_recorded_during_a_run_is_not_asked_for_again(shop, planner, database):
    shop.run({"A": 10, "B": 10})
    waiting = [shop.alert("A")["id"]]

    def order_meanwhile(done, total):
        if waiting and done == total:
            record_order(database, CONFIG, waiting.pop(), "PO-1", who="buyer")

    recalculate(database, CONFIG, TODAY, progress=order_meanwhile)
    assert planner.plan()["A"]["action"] == "buy", "the run was not to see the order"
    assert to_buy(planner) == {"B": 40}


def test_buyers_who_order_at_the_same_moment_order_once(shop, planner, database):
    shop.run({"A": 10})
    alert_id = shop.alert("A")["id"]
    with ThreadPoolExecutor(6) as pool:
        tries = [
            pool.submit(record_order, database, CONFIG, alert_id, f"PO-{n}", who="buyer")
            for n in range(6)
        ]
    assert sum(isinstance(attempt.exception(), Refusal) for attempt in tries) == 5
    assert planner.sql("SELECT quantity FROM lead_time_receipts") == [{"quantity": 40}]


def test_a_webhook_learns_that_an_order_resolved_an_alert(shop, planner, receiver):
    shop.run({"A": 10})
    shop.listen(receiver)
    shop.act("order", "A", "--po", "PO-1")
    planner("deliver")
    assert receiver.skus("alerts.resolved") == ["A"]


def test_an_order_that_makes_no_sense_is_refused(shop, planner):
    shop.stock({"A": 10})
    planner.load("orders", "po,sku,order_date,quantity", [["PO-1", "A", day(-30), 1]])
    shop.run()
    order = ("alerts", "order", shop.alert("A")["id"], "--po")
    assert "already has a line" in planner.refusal(*order, " po-1")
    assert "cannot be an order's number" in planner.refusal(*order, " ")
    for quantity in ("0", "-3", "nan", "inf"):
        assert "cannot be for" in planner.refusal(*order, "PO-2", f"--quantity={quantity}")
    late = shop.alert("A", "expedite")["id"]
    assert "already placed" in planner.refusal("alerts", "order", late, "--po", "PO-2")
    assert planner.sql("SELECT po FROM lead_time_receipts") == [{"po": "PO-1"}]
