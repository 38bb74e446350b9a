"""An item's projected stock. Each sells 2 a day, and orders up to 50 at 20, which takes 5 days."""

from unittest import mock

import pytest

from planner.planning.arrays import day_number
from planner.planning.explain import timeline
from planner.use_cases.planning.show_item import show_item
from tests.alerts.shop import TODAY, day


def year_of(database, sku, location="main"):
    return show_item(database, sku, location).stock.year


def on(year, *offsets):
    """The levels of each of these days: at its start, and after each move."""
    first = day_number(TODAY)
    return [[level for when, level in year.levels if when == first + each] for each in offsets]


def offsets(by_day):
    return [(when - day_number(TODAY), units) for when, units in by_day.items()]


def needs_no_correction(database, sku, location="main"):
    """Whether the chart's own arithmetic meets the run's, as it must once the records change."""
    with mock.patch.object(timeline, "_held_to", lambda levels, *_: levels):
        alone = year_of(database, sku, location).levels
    held = year_of(database, sku, location).levels
    return [level for _, level in alone] == pytest.approx([level for _, level in held], abs=1e-3)


def test_open_and_planned_arrivals_are_told_apart(shop, planner, database, web):
    shop.describe("A", "Acme", unit_cost=3)
    shop.stock({"A": 5})
    planner.load("orders", "po,sku,order_date,due_date,quantity", [("P", "A", day(-1), day(4), 30)])
    shop.run()
    year = year_of(database, "A")
    # The shelf is empty for a day and a half. The 30 fall to 20 on day 9.
    assert on(year, 2, 3, 4, 9, 14) == [[1], [0], [0, 30], [20], [10, 40]]
    assert offsets(year.open_arrivals) == [(4, 30)]
    assert offsets(year.planned_arrivals)[:2] == [(14, 30), (29, 30)]
    assert year.levels[-1][0] == day_number(day(364))
    assert needs_no_correction(database, "A")
    page = web.read("/item", sku="A")
    assert f"Quantity Cost {day(9)} {day(14)} 30 90.00" in page
    assert "24 lines, for 720 units" in page
    assert "Lots" not in page
    assert "customer orders" not in page


def test_an_order_that_was_just_recorded_arrives_once(shop, planner, database, web):
    shop.describe("A", "Acme")
    shop.run({"A": 10})
    assert offsets(year_of(database, "A").planned_arrivals)[0] == (5, 40)
    shop.act("order", "A", "--po", "P", "--quantity", 100)
    year = year_of(database, "A")
    assert on(year, 5, 7) == [[0, 100], [96]]
    assert (offsets(year.open_arrivals), offsets(year.planned_arrivals)[0]) == (
        [(5, 100)],
        (20, 30),
    )
    assert "only the next run fits the later planned orders" in web.read("/item", sku="A")


def test_a_hubs_stock_leaves_by_its_transfers_and_its_own_sales(shop, planner, database, web):
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "main", 5)])
    shop.stock({"A": 30}, location="shop")
    shop.run({"A": 200})
    hub = year_of(database, "A")
    assert on(hub, 4, 5, 6, 20) == [[192], [190, 160], [158], [130, 100]]
    assert on(year_of(database, "A", "shop"), 10) == [[10, 40]]
    assert needs_no_correction(database, "A")
    page = web.read("/item", sku="A", location="shop")
    assert f"Planned transfers Send on Arrives Quantity {day(5)} {day(10)} 30" in page


def test_what_is_left_of_a_lot_goes_after_its_last_day(shop, planner, database, web):
    shop.stock({"A": 0})
    lots = [("A", 60, "OLD", day(3)), ("A", 7, "GONE", day(-1)), ("A", 40, "KEEPS", None)]
    planner.load("stock", "sku,on_hand,lot,expiry_date", lots)
    shop.run()
    assert on(year_of(database, "A"), 0, 3, 4, 5) == [[100], [94], [40], [38]]
    assert needs_no_correction(database, "A")
    page = web.read("/item", sku="A")
    assert f"GONE {day(-1)} expired {TODAY} 7 OLD {day(3)} {TODAY} 60 KEEPS" in page
    assert "59 units are expected to expire unsold" in page


def test_a_delivery_that_outlasts_its_shelf_life_goes_too(shop, database):
    shop.describe("A", shelf_life_days=20, min_order_quantity=100)
    shop.run({"A": 10})
    # 40 of the first 100 sell in their 20 days. The next 100 come on day 20.
    assert on(year_of(database, "A"), 5, 24, 25) == [[0, 100], [162], [100]]
    assert needs_no_correction(database, "A")


def test_a_customer_order_that_is_short_is_owed(shop, planner, database):
    shop.stock({"A": 30})
    planner.load("customer_orders", "order_number,sku,due_date,quantity", [("S", "A", day(1), 500)])
    shop.run()
    assert on(year_of(database, "A"), 2)[0][0] < -470
    assert needs_no_correction(database, "A")


def test_a_part_is_spared_while_its_kits_are_in_stock(shop, planner, database, web):
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 3)])
    shop.run({"KIT": 14, "PART": 500})
    # The part's own 2 a day, and from day 7 another 6 for the kits.
    assert on(year_of(database, "PART"), 0, 3, 7, 14) == [[500], [494], [486], [430]]
    assert "A kit is planned through its parts" in web.read("/item", sku="KIT")


def test_a_successor_has_the_old_codes_stock_and_orders(shop, planner, database):
    shop.stock({"OLD": 100, "NEW": 50})
    planner.load("skus", "sku,replaced_by", [("OLD", "NEW")])
    planner.load(
        "orders", "po,sku,order_date,due_date,quantity", [("P", "OLD", day(-1), day(2), 9)]
    )
    shop.run()
    assert on(year_of(database, "NEW"), 0, 2) == [[150], [142, 151]]
    assert needs_no_correction(database, "NEW")


def test_an_item_with_no_stock_figure_says_why_it_has_no_year(shop, planner, web):
    shop.stock({"A": 5})
    planner.sql("DELETE FROM stock_figures")
    shop.run()
    assert "With no stock figure, no orders can be planned" in web.read("/item", sku="A")


def test_a_recorded_transfer_leaves_its_hub_once(shop, planner, database):
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "main", 5)])
    shop.stock({"A": 10}, location="shop")
    shop.run({"A": 200})
    assert on(year_of(database, "A"), 0, 1) == [[200, 160], [158]]
    planner("transfers", "record", "main")
    assert on(year_of(database, "A"), 0, 1) == [[160], [158]]
    assert on(year_of(database, "A", "shop"), 5) == [[0, 40]]


def test_lots_and_customer_orders_of_a_joined_location_are_the_items_own(shop, planner, web):
    shop.stock({"A": 0})
    planner.sql("DELETE FROM stock_figures")
    planner.load("stock", "sku,location,on_hand,lot,expiry_date", [("A", "back", 30, "L", day(90))])
    promised = [("S", "A", "back", day(0), 100, "Jo")]
    planner.load(
        "customer_orders", "order_number,sku,location,due_date,quantity,customer", promised
    )
    shop.run()
    page = web.read("/item", sku="A")
    assert f"S Jo {TODAY} 100 70 short on the day" in page
    assert f"L at back {day(90)}" in page
