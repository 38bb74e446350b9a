"""Each item sells 10 a day. Its reorder point is 120 and its order-up-to level 420."""

from datetime import timedelta

import pytest

from tests.catalogues import AS_OF
from tests.planning.in_memory import Item, Order, plan, planned, planned_lines

STEADY = [10] * 28
RULES = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}
SHOP = {"routes": {"shop": ("hub", 2)}}


def row(stock=300, settings=None, **given):
    return plan(A=Item(STEADY, stock={1: stock}, **given), **RULES | (settings or {}))["A"]


def late(**given):
    made, names = planned(looks_ahead=False, **RULES | given)
    return [
        (names[item], number, short, ready and (ready - AS_OF).days)
        for item, number, _, _, short, ready in made.shortfalls.iter_rows()
    ]


@pytest.mark.parametrize(("day", "quantity"), [(-5, 2120), (0, 2120), (10, 2120), (11, 0)])
def test_a_large_order_is_bought_for_at_the_last_chance_and_not_before(day, quantity):
    found = row(promised=[(day, 2000)])
    assert (found["order_quantity"], found["safety_stock"]) == (quantity, 20)


@pytest.mark.parametrize(("day", "promised"), [(16, 2000), (17, 0)])
def test_with_weekly_reviews_it_is_bought_for_if_the_next_review_would_be_late(day, promised):
    assert row(settings={"review_days": 7}, promised=[(day, 2000)])["promised"] == promised


def test_it_is_ordered_before_a_closure_that_would_make_it_late():
    item = Item(STEADY, stock={1: 5000}, promised=[(100, 9000)], supplier_id=1)
    first, due, _ = planned_lines(A=item, closures=[(1, 80, 95)], **RULES)["A"][0]
    assert (first, due) == (74, 100)


@pytest.mark.parametrize("orders", [[(3, 10)], [(9, 70)], [(day, 10) for day in range(60)]])
def test_ordinary_orders_use_up_the_forecast_and_change_nothing(orders):
    found = row(stock=100, promised=orders)
    assert (found["reorder_point"], found["order_quantity"], found["promised"]) == (120, 320, 0)


def test_an_overdue_order_comes_on_top_however_small():
    found = row(promised=[(-1, 5)])
    assert found["promised"] == 5
    assert "S1 was due on 2026-03-01, and counts until it is shipped" in found["warnings"]


def test_an_ordinary_order_that_is_due_soon_brings_demand_forward():
    found = row(stock=45, promised=[(1, 50)])
    assert (found["reorder_point"], found["stockout_date"]) == (120, AS_OF + timedelta(1))
    assert found["weeks"] is None, "the week still sells 70"


def test_a_customer_who_has_always_ordered_monthly_is_not_counted_on_top_of_the_forecast():
    sales, book = ([0] * 29 + [300]) * 6, [(30 * month - 1, 300) for month in range(1, 13)]
    with_book, without = (
        sum(line[2] for line in planned_lines(A=Item(sales, {1: 0}, promised=each), **RULES)["A"])
        for each in (book, [])
    )
    assert with_book == pytest.approx(without, rel=0.1)


def test_orders_use_up_the_whole_month_of_an_own_forecast():
    found = row(forecast=[(0, 28, 2800)], promised=[(20, 2500)])
    assert sum(found["weeks"][:4]) == 2800


@pytest.mark.parametrize(("reserved", "position"), [(500, 800), (650, 650)])
def test_what_is_reserved_for_an_order_counts_once(reserved, position):
    found = row(stock=800, reserved=reserved, promised=[(5, 500)])
    assert (found["inventory_position"], found["reorder_point"]) == (position, 620)


def test_the_reorder_point_holds_every_order_even_where_the_method_would_not():
    settings = {"method": "min_max", "min_level": 5, "max_level": 20}
    assert row(stock=10, settings=settings, promised=[(8, 60)])["reorder_point"] == 60


def test_a_sku_that_only_has_an_order_is_bought_for_just_that():
    assert planned_lines(A=Item(promised=[(30, 25)]), **RULES)["A"] == [(20, 30, 25)]


def test_parts_are_bought_for_the_kits_that_are_not_in_stock_each_by_its_own_lead_time():
    lines = planned_lines(
        KIT=Item(stock={1: 30}, promised=[(50, 100)]),
        SLOW=Item(stock={1: 0}, own={"lead_time_days": 40}),
        QUICK=Item(stock={1: 0}),
        kits={"KIT": {"SLOW": 2, "QUICK": 1}},
        **RULES,
    )
    assert (lines["SLOW"], lines["QUICK"]) == ([(10, 50, 140)], [(40, 50, 70)])


def test_a_hub_buys_once_and_in_time_to_send_it_on():
    items = {"A@shop": Item(stock={1: 0}, promised=[(50, 100)]), "A@hub": Item(stock={1: 0})}
    lines = planned_lines(**items, **SHOP, **RULES)
    assert (lines["A@hub"], lines["A@shop"]) == ([(37, 47, 100)], [(48, 50, 100)])


def test_a_hub_does_not_buy_for_an_order_that_its_shop_has_in_stock():
    items = {"A@shop": Item(stock={1: 100}, promised=[(50, 100)]), "A@hub": Item(stock={1: 0})}
    assert planned_lines(**items, **SHOP, **RULES)["A@hub"] == []


def test_a_hub_keeps_back_what_its_own_customer_has_ordered():
    items = {"A@shop": Item(STEADY, {1: 0}), "A@hub": Item(stock={1: 100}, promised=[(3, 80)])}
    assert plan(**items, **SHOP, **RULES)["A@shop"]["order_quantity"] == 20


def test_an_order_for_an_old_code_is_bought_as_its_successor():
    items = {"OLD": Item(stock={1: 10}, promised=[(5, 100)]), "NEW": Item(stock={1: 0})}
    assert plan(**items, successors={"OLD": ("NEW", 2)}, **RULES)["NEW"]["order_quantity"] == 180


@pytest.mark.parametrize(("day", "action"), [(10, "buy"), (11, "ok")])
def test_a_dated_row_of_an_own_forecast_is_bought_for_in_time(day, action):
    assert row(forecast=[(day, 1, 2000)])["action"] == action


def test_a_dated_row_is_bought_once_and_reaches_a_shop_by_its_day():
    items = {"A@shop": Item(stock={1: 0}, forecast=[(50, 1, 100)]), "A@hub": Item(stock={1: 0})}
    lines = planned_lines(**items, **SHOP, **RULES | {"safety_days": 0})
    assert (lines["A@hub"], lines["A@shop"]) == ([(37, 47, 100)], [(48, 50, 100)])


def test_the_orders_that_cannot_be_met_are_named_the_earliest_being_served_first():
    item = Item(STEADY, {1: 200}, [Order(100, placed=1, due=-7)], promised=[(5, 150), (6, 120)])
    assert late(A=item) == [("A", "S2", 70, 7)]
    assert "customer order S2 for 2026-03-08 will be 70 short" in plan(A=item)["A"]["warnings"]


def test_an_order_that_can_still_be_bought_for_is_not_late():
    assert late(A=Item(stock={1: 0}, promised=[(10, 50), (9, 1)])) == [("A", "S2", 1, 10)]


def test_a_kit_is_as_late_as_its_slowest_part():
    items = {
        "KIT": Item(stock={1: 10}, promised=[(20, 50)]),
        "SLOW": Item(stock={1: 20}, own={"lead_time_days": 40}),
        "QUICK": Item(stock={1: 0}),
    }
    assert late(**items, kits={"KIT": {"SLOW": 2, "QUICK": 1}}) == [("KIT", "S1", 30, 40)]


@pytest.mark.parametrize(("day", "found"), [(1, [("A@shop", "S1", 40, 2)]), (2, [])])
def test_a_shop_is_late_only_if_its_hub_cannot_send_in_time(day, found):
    items = {"A@shop": Item(stock={1: 10}, promised=[(day, 50)]), "A@hub": Item(stock={1: 99})}
    assert late(**items, **SHOP) == found


def test_an_order_for_a_sku_that_is_no_longer_bought_can_never_be_met():
    items = {"A": Item(stock={1: 10}, promised=[(90, 50)]), "B": Item(STEADY)}
    assert late(**items, inactive=("A",)) == [("A", "S1", 40, None)]
