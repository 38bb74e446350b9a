"""The run is on 2 March. A sells 10 a day, and its levels are 120 and 420."""

import csv
import io

import pytest

from tests.catalogues import AS_OF, ago, load_sales, run

RULES = "method=days_of_demand", "safety_days=2", "lead_time_days=10"
TODAYS = "SELECT sku, quantity, cost FROM planned_orders WHERE on_buy_list ORDER BY sku"


@pytest.fixture
def shop(planner):
    load_sales(planner, A=[10] * 28, B=[10] * 28)
    planner.load("skus", "sku,supplier,unit_cost", [("A", "Acme", 2), ("B", "Acme", 1)])
    planner.load("stock", "sku,date,on_hand", [("A", ago(1), 100), ("B", ago(1), 200)])
    return planner


def listed(planner):
    rows = csv.DictReader(io.StringIO(planner("buy-list", "--format", "csv").out))
    return [
        {"sku": row["sku"], "quantity": float(row["order_quantity"]), "cost": float(row["cost"])}
        for row in sorted(rows, key=lambda row: row["sku"])
    ]


def test_todays_planned_orders_are_the_buy_list_with_its_top_ups_and_follow_an_order(shop):
    shop.load("suppliers", "supplier,min_order_value", [("Acme", 600)])
    offers = [("A", "Acme", 2, None), ("A", "Acme", 1.5, 320)]
    shop.load("offers", "sku,supplier,unit_cost,min_order_quantity", offers)
    run(shop, *RULES)
    assert shop.sql(TODAYS) == listed(shop)
    assert [row["cost"] for row in listed(shop)] == [480, 220]
    later = shop.sql("SELECT min(order_date) FROM planned_orders WHERE NOT on_buy_list")
    assert later == [{"min": ago(-30)}]

    shop("order", "record", "Acme")
    assert shop.sql(TODAYS) == listed(shop) == []


def test_what_is_left_of_a_line_has_the_price_of_its_own_break(shop):
    offers = [("A", "Acme", 2, None), ("A", "Acme", 1.98, 320)]
    shop.load("offers", "sku,supplier,unit_cost,min_order_quantity", offers)
    run(shop, *RULES)
    shop("order", "record", "Acme", "--set", "A=15")
    assert shop.sql(TODAYS) == listed(shop) == [{"sku": "A", "quantity": 305, "cost": 610}]


def test_what_is_placed_or_incoming_is_paid_at_the_price_that_was_agreed(shop):
    shop.load("stock", "sku,date,on_hand,incoming", [("B", ago(1), 200, 5000)])
    run(shop, *RULES)
    shop("order", "record", "Acme", "--set", "A=5000")
    shop.load("skus", "sku,unit_cost", [("A", 9)])
    shop.sql("UPDATE lead_time_receipts SET due_date = %s", [ago(-10)])
    run(shop)
    paid = shop.sql("SELECT payments FROM outlook WHERE grouped_by = 'all' ORDER BY month")
    assert paid[0] == {"payments": 5000 * 2 + 5000 * 1}


def test_a_late_customer_order_is_named_by_the_run_the_list_and_explain(shop):
    promised = [("SO-7", "B", ago(-5), 500)]
    shop.load("customer_orders", "order_number,sku,due_date,quantity", promised)
    shop("policy", "set", *RULES)
    assert "1 customer order cannot be met in time: SO-7" in shop("run", "--as-of", AS_OF).err
    assert "500 promised to customers" in shop("buy-list", "--format", "csv").out
    explained = " ".join(shop("explain", "B").out.split())
    assert "customer order SO-7 for 2026-03-07 will be 300 short until 2026-03-12" in explained
    assert "up(lead time demand + raw safety stock + promised) = up(100 + 20 + 500)" in explained
    assert "720 on 2026-03-02, due 2026-03-12" in explained


def test_an_order_that_has_shipped_since_the_count_is_neither_promised_nor_reserved(shop):
    shop.load("stock", "sku,date,on_hand,reserved", [("C", ago(3), 800, 530)])
    shop.load("customer_orders", "order_number,sku,due_date,quantity", [("S9", "C", ago(2), 500)])
    shop.load("demand", "order_number,sku,date,quantity", [("S9", "C", ago(2), 500)])
    found = run(shop, *RULES)["C"]
    assert [found[name] for name in ("on_hand", "reserved", "promised")] == [300, 30, 0]


def test_a_budget_keeps_what_is_promised_before_what_is_only_expected(shop):
    promised = [("SO-7", "B", ago(-10), 500)]
    shop.load("customer_orders", "order_number,sku,due_date,quantity", promised)
    shop.load("stock", "sku,date,on_hand", [("A", ago(1), 120)])
    run(shop, *RULES)
    rows = csv.DictReader(io.StringIO(shop("buy-list", "--budget", 300, "--format", "csv").out))
    assert {row["sku"]: float(row["order_quantity"]) for row in rows} == {"B": 300}


def test_expiring_stock_and_a_shelf_life_show_in_the_list_and_in_explain(shop):
    shop.load("stock", "sku,date,expiry_date,on_hand", [("B", ago(1), ago(-4), 400)])
    shop.load("skus", "sku,shelf_life_days", [("B", 14)])
    run(shop, "method=days_of_demand", "safety_days=20", "lead_time_days=10")
    lines = shop("buy-list", "--format", "csv").out
    assert "350 will expire" in lines
    assert "on order" not in lines
    explained = " ".join(shop("explain", "B").out.split())
    assert "on hand - expiring - reserved + on order = 400 - 350 - 0 + 0 = 50" in explained
    assert "order up to - inventory position = 600 - 50 = 550" in explained
    assert "up(min(short, most to order)) = up(min(550, 140)) = 140" in explained

    shop("order", "record", "Acme", "--set", "A=500", "--set", "B=140")
    assert listed(shop) == [], "it is still below its reorder point, but no more would sell"


def test_a_launch_is_planned_where_its_model_sells_and_bought_with_no_stock_figure(planner):
    sales = [("OLD", place, ago(day), 10) for place in ("N", "S") for day in range(1, 29)]
    planner.load("demand", "sku,location,date,quantity", sales)
    planner.load("skus", "sku,planned_like,like_factor", [("NEW", "OLD", 0.5)])
    rows = run(planner, *RULES)
    bought = {name: row["order_quantity"] for name, row in rows.items() if "NEW" in name}
    assert bought == {"NEW@N": 210, "NEW@S": 210}
    assert "OLD, times 0.5, for all of its forecast" in planner("explain", "NEW").out
