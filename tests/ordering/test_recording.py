"""Recording a supplier's whole order."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from planner.config import Config
from planner.errors import Conflict
from planner.purchasing.order import Source
from planner.use_cases.ordering.record_order import Wanted, record_purchase
from tests.alerts.shop import TODAY, day
from tests.ordering.looking import to_buy

CONFIG = Config(timezone="UTC")


@pytest.fixture
def acme(shop, planner):
    """A and B must be bought, for 45 and 40. C tops that up by 20."""
    for sku in "ABC":
        shop.describe(sku, "Acme", unit_cost=1)
    planner.load("suppliers", "supplier,min_order_value", [("Acme", 100)])
    shop.run({"A": 5, "B": 10, "C": 30})
    return shop


def on_order(planner):
    lines = planner.sql(
        "SELECT sku, quantity FROM lead_time_receipts JOIN item_codes USING (item_id)"
    )
    return sorted((line["sku"], line["quantity"]) for line in lines)


def test_the_whole_order_is_recorded_once_and_not_bought_again(acme, planner):
    order = ("order", "record", "acme", "--po", "P1", "--set", "b@MAIN=60")
    assert "cost 125.00" in planner(*order).err
    assert "already recorded" in planner(*order).err
    assert on_order(planner) == [("A", 45), ("B", 60), ("C", 20)]
    assert to_buy(planner) == {}
    acme.run()
    assert to_buy(planner) == {}


def test_top_ups_go_with_the_last_line_that_must_be_bought(acme, planner):
    said = planner("order", "record", "Acme", "--drop", "B", "--drop", "C").err
    assert "Recorded order P-1001" in said
    assert "55.00 short of the minimum order of 100.00" in said
    assert to_buy(planner) == {"B": 40, "C": 20}
    acme.act("snooze", "B", "--until", day(3))
    assert to_buy(planner) == {}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--set", "C=-1"), "cannot be for -1"),
        (("--set", "C=nan"), "cannot be for nan"),
        (("--set", "C"), "has no quantity"),
        (("--drop", "Z"), '"Z" is not on this list'),
        (("--set", "A=1", "--drop", "A"), "named twice"),
        (("--drop", "A", "--drop", "B", "--drop", "C"), "nothing to order"),
    ],
)
def test_one_bad_line_refuses_the_whole_order(acme, planner, flags, cause):
    assert cause in planner.refusal("order", "record", "Acme", *flags)
    assert (on_order(planner), planner.sql("TABLE purchase_orders")) == ([], [])


def test_of_buyers_who_saw_the_same_list_only_one_orders_even_a_part(acme, planner, database):
    with ThreadPoolExecutor(6) as pool:
        tries = [
            pool.submit(
                record_purchase,
                database,
                CONFIG,
                Source("Acme"),
                f"P{n}",
                [Wanted("A", 2, 45)],
                who="x",
            )
            for n in range(6)
        ]
    assert sum(isinstance(attempt.exception(), Conflict) for attempt in tries) == 5
    assert on_order(planner) == [("A", 2)]


def test_an_order_that_a_file_has_cancelled_can_be_recorded_again(acme, planner):
    planner("order", "record", "Acme", "--po", "P1")
    planner.load("orders", "po,sku,order_date,quantity", [("P1", sku, TODAY, 0) for sku in "ABC"])
    acme.run()
    assert "Recorded order P1" in planner("order", "record", "Acme", "--po", "P1").err
    assert len(on_order(planner)) == 3


def test_a_changed_quantity_gets_the_price_of_its_break_and_the_document_keeps_it(acme, planner):
    header = "sku,supplier,supplier_sku,unit_cost,min_order_quantity"
    planner.load("offers", header, [("A", "Acme", "=X", 1, ""), ("A", "Acme", "", 0.5, 80)])
    acme.run()
    assert "price break" in planner("explain", "A").out
    planner("order", "record", "Acme", "--po", "P1", "--set", "A=10", "--drop", "B", "--drop", "C")
    assert json.loads(planner("buy-list", "--format=json").out)[0]["unit_cost"] == 1
    planner("remove", "offers", "--all")
    path = planner.folder / "order.html"
    with planner.start("order", "show", "p1", "--output", path) as showing:  # with no page imported
        assert showing.wait() == 0, showing.stderr.read()
    assert all(text in path.read_text() for text in ("=X", ">1.00<", ">10.00<"))


def test_a_line_can_be_ordered_from_its_faster_supplier(shop, planner):
    shop.describe("A", "Acme", unit_cost=1)
    planner.load(
        "offers", "sku,supplier,unit_cost,lead_time_days,pack_size", [("A", "Quick", 2, 1, 10)]
    )
    shop.run({"A": 5})
    assert "Quick would be in time for 55.00 more" in planner("buy-list").out
    assert "nothing to order" in planner.refusal("order", "record", "Quick")
    assert "cost 100.00" in planner("order", "record", "Quick", "--set", "A=50").err
    assert planner.sql(
        "SELECT due_date, supplier_id = supplier_id('Quick') AS quick FROM lead_time_receipts"
    ) == [{"due_date": day(1), "quick": True}]
    assert to_buy(planner) == {}


def test_the_list_leads_with_the_suppliers_that_take_an_order_today(shop, planner):
    for sku in "AB":
        shop.describe(sku, f"V{sku}")
    planner.load(
        "suppliers", "supplier,order_days", [("VA", f"{day(1):%A}"), ("VB", f"{TODAY:%a}")]
    )
    shop.run({"A": 0, "B": 15})
    assert list(to_buy(planner)) == ["B", "A"]
    assert f"order on {day(1):%a} {day(1)}" in planner("buy-list").out
