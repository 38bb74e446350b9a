"""Each item sells 2 a day, and an order takes 5 days."""

import json

import pytest

from tests.alerts.shop import day
from tests.ordering.looking import to_buy

HEADER = "po,sku,order_date,due_date,quantity"


def advice(planner):
    found = json.loads(planner("order", "chase", "--format=json").out)
    return [
        (row["advice"], row["po"], row["sku"], row["quantity"], row["sales_at_risk"])
        for row in found
    ]


@pytest.fixture
def late(shop, planner):
    shop.describe("CHEAP", "Acme", unit_cost=1)
    shop.describe("DEAR", "Acme", unit_cost=1, unit_price=50)
    shop.describe("ALSO", "Acme", unit_cost=2)
    shop.describe("AMPLE", "Acme", unit_cost=100)
    rows = [
        ("P1", "CHEAP", day(-20), day(10), 40),
        ("P1", "ALSO", day(-20), day(10), 40),
        ("P2", "DEAR", day(-20), day(-3), 40),
        ("P3", "AMPLE", day(-20), day(-3), 10),
    ]
    planner.load("orders", HEADER, rows)
    shop.stock({"CHEAP": 4, "ALSO": 10, "DEAR": 6, "AMPLE": 30})
    return shop


def test_late_orders_are_ranked_by_sales_at_risk_and_the_harmless_set_apart(late, planner):
    late.run()
    assert advice(planner) == [
        ("expedite", "P2", "DEAR", 40, (10 - 6) * 50),  # overdue, so for another lead time
        ("expedite", "P1", "ALSO", 40, (20 - 10) * 2),
        ("expedite", "P1", "CHEAP", 40, 20 - 4),
        ("late", "P3", "AMPLE", 10, 0),
    ]
    shown = planner("order", "chase").out
    assert "Expedite P1 from Acme: 2 lines, 36.00 of sales at risk" in shown
    assert shown.index("P1") < shown.index("Late, but stock lasts") < shown.index("P3")
    assert "4 of them, worth 200, are wanted before" in planner("explain", "DEAR").out
    assert f"P2 {day(-3)} 40" in " ".join(planner("alerts", "--sku", "DEAR").out.split())


def test_a_digest_has_a_line_for_each_order_that_does_harm(late, planner, mailbox):
    planner("channel", "add", "buyers", mailbox.url)
    late.run()
    first, second, third = mailbox.texts()[0].partition("risk first:\n")[2].split("\n")[:3]
    assert f"DEAR from Acme: 6 on hand, runs out {day(3)}; 40 on P2 due {day(-3)}" in first
    assert second.endswith("and 1 more item on that order")
    assert third == "Late, but stock lasts: 1 item, on P3."


def test_a_snoozed_or_received_line_leaves_the_list_at_once(late, planner):
    late.run()
    planner("alerts", "snooze", late.alert("DEAR", "expedite")["id"], "--until", day(3))
    planner("order", "receive", "P1", "--sku", "ALSO")
    planner.load("orders", HEADER, [("P3", "AMPLE", day(-20), day(-3), 0)])
    assert [sku for _, _, sku, *_ in advice(planner)] == ["CHEAP"]
    assert "leaves out 1 snoozed line" in planner("order", "chase").err


@pytest.mark.parametrize(("others_due", "at_risk"), [(1, 0), (4, 2 * 4 - 3), (9, 2 * 5 - 3)])
def test_an_overdue_order_does_harm_only_until_another_comes(shop, planner, others_due, at_risk):
    rows = [("P1", "A", day(-9), day(-1), 40), ("P2", "A", day(-1), day(others_due), 30)]
    planner.load("orders", HEADER, rows)
    shop.run({"A": 3})
    assert shop.alert("A", "expedite")["units_at_risk"] == at_risk


def test_lines_that_are_not_needed_yet_or_at_all_are_listed_and_following_that_is_safe(
    shop, planner
):
    planner("policy", "set", "excess_days=100")
    stock = {"SOON": 30, "LATER": 100, "PACKS": 150, "NEVER": 300, "MINIMUM": 10, "GONE": 0}
    for sku in stock:
        shop.describe(sku, "Acme", unit_cost=1)
    shop.describe("PACKS", "Acme", pack_size=12)
    shop.describe("MINIMUM", "Acme", min_order_quantity=500)
    shop.describe("GONE", "Acme", active=False)
    quantities = dict.fromkeys(stock, 96) | {"MINIMUM": 500}
    planner.load(
        "orders", HEADER, [("P1", sku, day(-2), day(3), n) for sku, n in quantities.items()]
    )
    shop.stock(stock, on=day(-40))
    shop.stock(stock, on=day(-20))
    shop.run(stock)
    found = {sku: (what, quantity) for what, _, sku, quantity, _ in advice(planner)}
    # Each may keep 200. PACKS would have 46 too many, of which 36 are whole packs.
    assert found == {
        "LATER": ("put_off", 96),
        "PACKS": ("cancel", 36),
        "NEVER": ("cancel", 96),
        "GONE": ("cancel", 96),
    }
    [later] = planner.sql("SELECT needed_on FROM order_advice WHERE sku = 'LATER'")
    planner(
        "order", "change", "P1", "--sku", "LATER", "--due", later["needed_on"], "--set", "PACKS=60"
    )
    planner("order", "cancel", "P1", "--sku", "NEVER", "--sku", "GONE")
    assert [(what, sku) for what, _, sku, *_ in advice(planner)] == [("put_off", "PACKS")]
    assert to_buy(planner) == {}
    assert planner.sql("TABLE reorder_alerts") == []


def test_the_late_order_of_a_replaced_sku_is_in_its_own_units(shop, planner):
    planner.load("skus", "sku,replaced_by,conversion_factor", [("SIX", "ONE", 6)])
    shop.describe("ONE", unit_cost=1)
    planner.load("orders", HEADER, [("P1", "SIX", day(-2), day(4), 10)])
    shop.run({"SIX": 0, "ONE": 14})
    # Together they sell 14 a day.
    assert advice(planner) == [("expedite", "P1", "SIX", 10, 4 * 14 - 14)]
    assert shop.alert("ONE", "expedite")["po"] == "P1"


def test_a_plan_from_before_the_upgrade_does_not_pass_for_one_with_nothing_to_chase(late, planner):
    planner("run")
    assert "upgrade" not in planner("order", "chase").err
    planner.sql("DELETE FROM plan_advice; UPDATE alerts SET order_id = NULL")
    assert "The next run fills the list" in planner("order", "chase").err
