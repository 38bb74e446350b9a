"""An inactive SKU is never bought, and its stock stays in sight."""

import random

import pytest

from planner.db.running import families
from tests.catalogues import ago, load_sales, run, sales

SETTINGS = ("method=days_of_demand", "safety_days=2", "lead_time_days=10")
STOCK = "sku,location,date,on_hand,reserved"


def describe(planner, *rows):
    planner.load("skus", "sku,unit_cost,active,replaced_by", rows)


def count(planner, *rows):
    planner.load("stock", STOCK, [(sku, place, ago(1), *units) for sku, place, *units in rows])


def order(planner, *rows):
    lines = [("P", sku, ago(placed), units) for sku, placed, units in rows]
    planner.load("orders", "po,sku,order_date,quantity", lines)


def excess(planner):
    columns = "sku, location, excess_quantity, excess_value, excess_on_order"
    rows = (tuple(row.values()) for row in planner.sql(f"SELECT {columns} FROM excess"))
    return {f"{sku}@{place}".removesuffix("@main"): tuple(rest) for sku, place, *rest in rows}


def test_free_stock_and_open_orders_are_excess_and_nothing_is_planned(planner):
    skus = ("HELD", "OWED", "COMING", "GONE")
    describe(planner, *((sku, 2, "no", None) for sku in skus))
    load_sales(planner, HELD=[10] * 28)
    count(planner, ("HELD", "main", 500, 20), ("OWED", "main", 5, 12), ("GONE", "main", 0, 0))
    order(planner, ("HELD", 50, 30), ("OWED", 1, 10), ("COMING", 1, 7), ("GONE", 300, 9))
    assert run(planner, *SETTINGS) == {}
    assert excess(planner) == {"HELD": (480, 960, 30), "OWED": (0, 0, 3), "COMING": (0, 0, 7)}
    assert planner.sql("SELECT * FROM reorder_alerts") == []
    said = planner("explain", "held").out
    assert "480 in stock, worth 960, and 30 on order" in said
    assert "10 a day, so its stock lasts 50 days" in said
    assert "there is no stock figure" in planner("explain", "COMING").out
    assert "SKU is active" in planner.refusal("explain", "GONE")
    listed = planner("excess").out
    assert listed.count("inactive") == 1 + 3  # with the heading


def test_a_sku_that_is_active_again_is_planned_and_no_longer_excess(planner):
    describe(planner, ("A", 2, "no", None))
    load_sales(planner, A=[10] * 28)
    count(planner, ("A", "main", 50, 0))
    run(planner, *SETTINGS)
    describe(planner, ("A", 2, "yes", None))
    assert run(planner)["A"]["order_quantity"] == 370
    assert planner.sql("SELECT * FROM inactive_stock") == []


def test_old_stock_is_excess_of_its_successor_and_a_kit_is_its_own(planner):
    describe(planner, ("OLD", 1, "no", "NEW"), ("NEW", 3, "yes", None))
    describe(planner, ("BOX", 9, "no", None), ("PART", 2, "no", None))
    planner.load("kits", "kit,component,quantity", [("BOX", "PART", 4)])
    load_sales(planner, OLD=[1] * 60)
    count(planner, ("OLD", "main", 200, 0), ("BOX", "main", 10, 0))
    order(planner, ("BOX", 1, 5))
    run(planner, *SETTINGS)
    assert excess(planner) == {"NEW": (200 - 180, 60, 0), "BOX": (10, 90, 5)}
    assert "It is inactive. It is replaced." in planner("explain", "OLD").out


def test_each_location_of_a_hub_has_its_own_and_joined_ones_count_once(planner):
    describe(planner, ("SENT", 1, "no", None), ("JOINED", 1, "no", None))
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 2)])
    sold = [(*row, "shop") for row in sales("SENT", [5] * 28)]
    planner.load("demand", "sku,date,quantity,location", sold)
    load_sales(planner, JOINED=[1] * 28)
    count(planner, ("SENT", "hub", 90, 0), ("SENT", "shop", 3, 0))
    count(planner, ("JOINED", "floor", 4, 0), ("JOINED", "back", 6, 0))
    run(planner, *SETTINGS)
    held = {item: units for item, (units, *_) in excess(planner).items()}
    assert held == {"SENT@hub": 90, "SENT@shop": 3, "JOINED": 10}
    assert "back, floor" in planner("explain", "JOINED", "--location", "back").out


@pytest.mark.parametrize("seed", range(2))
def test_every_unit_of_inactive_families_is_listed_once_in_any_chunks(planner, monkeypatch, seed):
    rng = random.Random(seed)
    skus = [f"S{number}" for number in range(40)]
    heirs = {sku: rng.choice([None, None, *skus[n + 1 : n + 2]]) for n, sku in enumerate(skus)}
    describe(planner, *((sku, 1, "no", heir) for sku, heir in heirs.items()))
    load_sales(planner, **{sku: [1] * 9 for sku in rng.sample(skus, 20)})
    stock = [
        (sku, place, rng.randrange(50), 0)
        for sku in skus
        for place in rng.sample(["main", "north", "south"], rng.randrange(3))
    ]
    count(planner, *stock)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 7)
    run(planner)
    assert sum(units for units, *_ in excess(planner).values()) == sum(row[2] for row in stock)
