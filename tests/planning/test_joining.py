"""Sales, stock and orders of one SKU whose files do not agree about locations."""

import pytest

from planner.db.running import families
from tests.catalogues import ago, load_sales, run

STEADY = [10] * 28
SETTINGS = ("method=days_of_demand", "safety_days=2", "lead_time_days=10")  # reorder at 120, to 420


def stock(planner, *rows, flags=()):
    figures = [(sku, location, ago(days), units) for sku, location, days, units in rows]
    return planner.load("stock", "sku,location,date,on_hand", figures, *flags)


def order(planner, location, units, came=None, po="P"):
    line = (po, "A", location, ago(2), ago(came), units)
    return planner.load("orders", "po,sku,location,order_date,receipt_date,quantity", [line])


def figures(plan):
    return {
        key: (row["on_hand"], row["on_order"], row["order_quantity"]) for key, row in plan.items()
    }


def test_sales_with_no_location_meet_the_stock_and_orders_of_all_locations(planner, monkeypatch):
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 1)
    load_sales(planner, A=STEADY, B=STEADY)
    stock(planner, ("A", "Shop", 1, 3), ("B", "Shop", 1, 500), ("A", "Back", 1, 2))
    order(planner, "Back", 15)
    plan = run(planner, *SETTINGS)
    assert figures(plan) == {"A": (5, 15, 400), "B": (500, 0, 0)}
    assert plan["A"]["joined_locations"] == "Back, Shop"
    assert "one item with         Back, Shop" in planner("explain", "A", "--location", "shop").out
    assert "leaves out 1 item to buy" in planner("buy-list", "--location", "Shop").err


def test_stock_and_orders_with_no_location_meet_the_only_location_that_sells(planner):
    load_sales(planner, "--location", "north", A=STEADY)
    stock(planner, ("A", None, 1, 5))
    order(planner, None, 15)
    assert figures(run(planner, *SETTINGS)) == {"A@north": (5, 15, 400)}


def test_orders_at_a_location_meet_sales_and_stock_that_have_none(planner):
    load_sales(planner, A=STEADY)
    stock(planner, ("A", None, 1, 5))
    order(planner, "Warehouse", 400)
    assert figures(run(planner, *SETTINGS)) == {"A": (5, 400, 0)}


def test_locations_that_sell_or_are_both_counted_stay_apart(planner):
    load_sales(planner, A=STEADY, B=STEADY)
    load_sales(planner, "--location", "north", A=STEADY)
    stock(planner, ("A", "north", 1, 500), ("B", None, 1, 5), ("B", "depot", 1, 500))
    assert figures(run(planner, *SETTINGS)) == {
        "A": (None, 0, None),
        "A@north": (500, 0, 0),
        "B": (5, 0, 415),
        "B@depot": (500, 0, 0),
    }


def test_an_order_that_fits_no_one_seller_is_pointed_out(planner):
    for location in ("north", "south"):
        load_sales(planner, "--location", location, A=STEADY)
    order(planner, None, 400)
    assert "400 units on order do not count here" in run(planner)["A@north"]["warnings"]


def test_each_location_is_carried_forward_from_its_own_count(planner):
    load_sales(planner, A=STEADY)
    stock(planner, ("A", "Shop", 1, 500), ("A", "Back", 9, 20), ("A", "Yard", 1, 7))
    order(planner, "Back", 100, came=2, po="1")
    order(planner, "Yard", 40, came=1, po="2")
    order(planner, "Shop", 300, came=1, po="3")
    row = run(planner, *SETTINGS)["A"]
    assert row["on_hand"] == 500 + (20 + 100) + (7 + 40)
    assert "9 days old" in row["warnings"]


@pytest.mark.parametrize(("back_room", "mean"), [(0, 10), (5, 5)])
def test_the_shelf_is_empty_only_while_every_location_is(planner, back_room, mean):
    load_sales(planner, A=[10] * 5 + [0] * 10 + [10] * 5)
    shop = [("A", "Shop", days, units) for days, units in ((20, 40), (15, 0), (5, 90))]
    stock(planner, *shop, ("A", "Back", 20, 9), ("A", "Back", 17, back_room))
    assert run(planner, *SETTINGS)["A"]["avg_daily_demand"] == mean


def test_a_recorded_order_gives_way_to_its_line_at_the_real_location(planner):
    load_sales(planner, A=STEADY)
    stock(planner, ("A", "Shop", 1, 5))
    run(planner, *SETTINGS)
    planner("alerts", "order", 1, "--po", "P")
    assert "also open" not in order(planner, "Shop", 415).err
    assert run(planner)["A"]["on_order"] == 415


def test_a_joined_locations_own_settings_are_not_dropped_in_silence(planner):
    load_sales(planner, A=STEADY)
    stock(planner, ("A", "Shop", 1, 5))
    planner("policy", "set", "--location", "Shop", "min_level=900")
    assert "joined to it are not used" in run(planner)["A"]["warnings"]


def test_a_sku_that_a_located_stock_report_never_had_is_sold_out_on_request(planner):
    load_sales(planner, A=STEADY, GONE=STEADY)
    assert '1 item, such as "GONE"' in stock(planner, ("A", "Shop", 1, 500)).err
    stock(planner, ("A", "Shop", 1, 500), flags=["--replace"])
    assert figures(run(planner, *SETTINGS)) == {"A": (500, 0, 0), "GONE": (0, 0, 420)}


@pytest.mark.parametrize(
    ("sales_at", "rows", "cause"),
    [
        ("main", [], "import a stock file"),
        ("web", [("A", "depot"), ("B", "depot")], "at other locations than the sales"),
        ("main", [("0A", None), ("0B", None)], "spell the SKUs differently"),
    ],
)
def test_nothing_to_buy_is_never_bare_while_stock_is_unknown(planner, sales_at, rows, cause):
    load_sales(planner, "--location", sales_at, A=STEADY, B=STEADY)
    stock(planner, *((sku, location, 1, 5) for sku, location in rows))
    run(planner, *SETTINGS)
    said = planner("buy-list").err
    assert "for 2 selling items with no stock figure" in said
    assert cause in said
    assert "Nothing to buy." not in said
    assert "the stock of 2 selling items is unknown" in said


def test_rejects_are_left_out_of_joined_stock_until_the_user_says_otherwise(planner):
    load_sales(planner, A=STEADY, B=STEADY)
    rows = [("A", "Stores", 3, 50), ("A", "WH/Rejected", 1, 500), ("B", "WH/Rejected", 1, 9)]
    stock(planner, *rows)
    plan = run(planner, *SETTINGS)
    assert figures(plan) == {"A": (30, 0, 390), "B": (0, 0, 420)}  # A has sold 20 since its count
    assert plan["A"]["joined_locations"] == "Stores"
    assert "the 500 at WH/Rejected are left out as unusable" in planner("explain", "A").out

    planner("policy", "set", "--location", "WH/Rejected", "location_stock=usable")
    planner("policy", "set", "--location", "Stores", "location_stock=unusable")
    plan = run(planner)
    assert figures(plan) == {"A": (500, 0, 0), "B": (9, 0, 411)}
    assert plan["A"]["warnings"].startswith("the 50 at Stores are left out")
    assert "not used" not in plan["A"]["warnings"]


def test_what_moves_into_quarantine_is_not_on_hand_but_a_purchase_for_it_is_on_order(planner):
    load_sales(planner, A=STEADY)
    stock(planner, ("A", "Stores", 2, 100), ("A", "Quarantine", 2, 5))
    lines = [
        ("CAME", "A", "Quarantine", "", ago(9), ago(1), 70),
        ("OPEN", "A", "Quarantine", "", ago(2), "", 15),
        ("MOVED", "A", "Quarantine", "Stores", ago(1), "", 20),
    ]
    planner.load("orders", "po,sku,location,from_location,order_date,receipt_date,quantity", lines)
    assert figures(run(planner, *SETTINGS)) == {"A": (70, 15, 335)}  # 100 - 10 sold - 20 moved


def test_scrap_is_not_offered_as_spare_stock(planner):
    load_sales(planner, A=[10] * 60)
    stock(planner, ("A", "main", 1, 5), ("A", "Scrap", 60, 500), ("A", "Attic", 60, 40))
    elsewhere = [("B", place, ago(days), 1) for place in ("Scrap", "Attic") for days in (1, 60)]
    planner.load("demand", "sku,location,date,quantity", elsewhere)
    assert run(planner, *SETTINGS)["A"]["spare_elsewhere"] == 40
