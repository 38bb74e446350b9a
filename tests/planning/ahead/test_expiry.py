"""Each item sells 10 a day. Its reorder point is 120 and its order-up-to level 420."""

import numpy as np
import pytest

from tests.catalogues import ago, run
from tests.planning.in_memory import Item, Order, plan, planned_lines

STEADY = [10] * 28
RULES = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}


def row(stock, **given):
    return plan(A=Item(STEADY, stock={1: stock}, **given), **RULES)["A"]


@pytest.mark.parametrize(
    ("lots", "expiring"),
    [
        ([(4, 400), (400, 60)], 350),
        ([(-1, 30), (4, 50)], 30),
        ([(9, 60), (4, 60), (60, 340)], 20),
        ([(45, 460)], 0),
    ],
)
def test_the_earliest_expiry_sells_first_through_its_last_day(lots, expiring):
    found = row(460, lots=lots, unit_cost=2)
    assert (found["expiring_quantity"], found["inventory_position"]) == (expiring, 460 - expiring)
    assert found["expiring_value"] == (2 * expiring or None)


def test_what_has_sold_since_the_count_came_off_the_first_lot():
    found = plan(A=Item(STEADY, stock={4: 200}, lots=[(1, 100)]), **RULES)["A"]
    assert (found["on_hand"], found["expiring_quantity"]) == (170, 100 - 30 - 20)


def test_a_customer_order_saves_a_lot_from_expiring():
    assert row(400, lots=[(4, 400)], promised=[(2, 300)])["expiring_quantity"] == 50


def test_what_expires_is_not_excess_too():
    found = plan(A=Item([10] * 60, stock={1: 5000}, lots=[(9, 3000)]), **RULES)["A"]
    assert (found["expiring_quantity"], found["excess_quantity"]) == (2900, 2100 - 1800)


def test_a_slow_items_safety_stock_is_replaced_only_when_its_expiry_is_near():
    item = Item([1] + [0] * 89, stock={1: 10}, lots=[(199, 10)])
    rules = {"method": "fixed", "safety_stock": 5, "lead_time_days": 10, "B": Item(STEADY)}
    assert plan(A=item, **rules)["A"]["expiring_quantity"] == pytest.approx(10 - 200 / 90)
    assert planned_lines(A=item, **rules)["A"][0][:2] == (159, 169)


def test_a_hubs_lot_sells_only_after_what_its_shop_has_and_is_not_sent_to_expire():
    items = {"A@shop": Item(STEADY, {1: 30}), "A@hub": Item(stock={1: 500}, lots=[(9, 500)])}
    rows = plan(**items, routes={"shop": ("hub", 2)}, **RULES)
    assert (rows["A@hub"]["expiring_quantity"], rows["A@shop"]["order_quantity"]) == (430, 70)


def test_an_old_codes_expiring_stock_does_not_count_for_its_successor():
    items = {"OLD": Item(STEADY, {1: 400}, lots=[(4, 400)]), "NEW": Item(stock={1: 0})}
    assert plan(**items, successors={"OLD": ("NEW", 2)}, **RULES)["NEW"]["linked_position"] == 100


@pytest.mark.parametrize(
    ("stock", "terms", "quantity"),
    [
        (100, {}, 140),
        (120, {}, 120),
        (0, {}, 140),
        (100, {"pack_size": 12}, 132),
        (100, {"offers": [(1, 2.0, np.nan, np.nan, np.nan), (1, 0.5, np.nan, np.nan, 300)]}, 140),
    ],
)
def test_no_more_is_ordered_than_sells_while_fresh(stock, terms, quantity):
    found = row(stock, shelf_life_days=14, **terms)
    assert (found["order_quantity"], found["check_reason"]) == (quantity, None)


@pytest.mark.parametrize("terms", [{"min_order_quantity": 200}, {"pack_size": 200}])
def test_a_minimum_or_a_pack_that_forces_more_is_to_be_checked(terms):
    found = row(100, shelf_life_days=14, **terms)
    assert (found["order_quantity"], found["check_kind"]) == (200, "will_not_sell")
    assert "only about 140 should sell within its shelf life of 14 days" in found["check_reason"]


def test_a_minimum_that_fits_once_older_stock_has_gone_waits_for_that():
    item = Item(STEADY, {1: 120}, shelf_life_days=14, min_order_quantity=130)
    assert planned_lines(A=item, **RULES)["A"][0] == (1, 11, 130)


def test_what_a_minimum_forces_to_expire_is_bought_again_in_the_year_ahead():
    item = Item(STEADY, {1: 100}, shelf_life_days=60, min_order_quantity=1000)
    assert planned_lines(A=item, **RULES)["A"][:3] == [
        (0, 10, 1000),
        (58, 68, 1000),
        (116, 126, 1000),
    ]


def test_a_safety_stock_that_would_not_keep_is_not_bought_and_that_is_said():
    item = Item(STEADY, {1: 100}, [Order(50, placed=1, due=-9)], shelf_life_days=5)
    found = plan(A=item, **RULES | {"safety_days": 20})["A"]
    assert (found["reorder_point"], found["order_quantity"]) == (300, 0)
    assert "keeps it below its reorder point" in found["warnings"]


def test_a_perishable_item_is_not_topped_up_beyond_what_sells():
    terms = {"supplier_id": 1, "unit_cost": 1}
    items = {
        "A": Item(STEADY, {1: 100}, **terms),
        "B": Item(STEADY, {1: 200}, shelf_life_days=14, **terms),
    }
    found = plan(**items, terms=[(1, None, 5000)], **RULES)["B"]
    assert (found["action"], found["order_quantity"]) == ("top_up", 40)


@pytest.mark.parametrize(
    ("at_hub", "reason"),
    [
        (5000, "Send 140 from hub, since more would not sell"),
        (30, "Send 30 from hub, which is its"),
    ],
)
def test_a_short_transfer_says_whether_shelf_life_or_scarce_stock_cut_it(planner, at_hub, reason):
    planner.load("skus", "sku,shelf_life_days", [("A", 14)])
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 10)])
    planner.load(
        "demand", "sku,location,date,quantity", [("A", "shop", ago(n), 10) for n in range(1, 29)]
    )
    counts = [("A", "shop", ago(1), 100), ("A", "hub", ago(1), at_hub)]
    planner.load("stock", "sku,location,date,on_hand", counts)
    run(planner, "method=days_of_demand", "safety_days=2")
    assert reason in " ".join(planner("explain", "A", "--location", "shop").out.split())
