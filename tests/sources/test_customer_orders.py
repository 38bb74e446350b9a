"""A database's open sales and customer orders are kept in step with it."""

import pytest

from tests.importing.promised import day, still_open

pytestmark = pytest.mark.parametrize("erp", ["sqlite"], indirect=True)


def fill(erp):
    erp.sql("CREATE TABLE so (order_number text, sku text, day text, quantity int, status text)")
    for number, later, status in (("S0", -3, "Shipped"), ("S1", 5, "Open"), ("S2", 9, "Open")):
        erp.sql(f"INSERT INTO so VALUES ('{number}', 'A', '{day(later)}', 10, '{status}')")


def test_open_sales_are_orders_until_they_ship_or_go(erp, planner):
    fill(erp)
    erp.connect(planner, demand="SELECT * FROM so")
    planner("sync")
    planner("sync")
    assert still_open(planner) == [("S1", 5, 10), ("S2", 9, 10)]
    erp.sql(f"UPDATE so SET status = 'Shipped', day = '{day(-1)}' WHERE order_number = 'S1'")
    planner("sync")
    assert still_open(planner) == [("S2", 9, 10)]
    erp.sql("DELETE FROM so WHERE order_number = 'S2'")
    planner("sync")
    assert still_open(planner) == []
    assert [row["quantity"] for row in planner.sql("TABLE daily_demand")] == [10, 10]


def test_a_sync_ends_only_its_own_customer_orders(erp, planner):
    fill(erp)
    planner.load("customer_orders", "order_number,sku,due_date,quantity", [("F", "A", day(1), 1)])
    query = "SELECT order_number, sku, day AS due_date, quantity, status FROM so"
    erp.connect(planner, customer_orders=query)
    planner("sync")
    erp.sql("DELETE FROM so WHERE order_number = 'S2'")
    planner("sync")
    assert still_open(planner) == [("F", 1, 1), ("S1", 5, 10)]
    planner("undo")
    assert still_open(planner) == [("F", 1, 1), ("S1", 5, 10), ("S2", 9, 10)]
