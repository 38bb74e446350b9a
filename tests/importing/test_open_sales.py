"""The rows of a sales file that are dated ahead and have yet to ship are customer orders."""

import pytest

from tests.importing.promised import TODAY, day, still_open, units_open


def sales(planner, *rows, numbered=True, flags=()):
    """Each row is an order's number, its days from today, its units and its status."""
    header = ["Sales Order", "SKU", "Ship Date", "Quantity", "Status"][not numbered :]
    cells = [(number, "A", day(on), *rest)[not numbered :] for number, on, *rest in rows]
    file = planner.write("sales.csv", ",".join(header), cells)
    return planner("import", "demand", file, "--period=day", *flags).err


def sold(planner):
    rows = planner.sql("SELECT day, quantity FROM daily_demand")
    return {(row["day"] - TODAY).days: row["quantity"] for row in rows}


def days_pass(planner, days):
    """As if all had been loaded so many days ago."""
    planner.sql("UPDATE promised_lines SET due_date = due_date - %s", [days])
    for table in ("demand_observations", "sales_lines"):
        planner.sql(f"UPDATE {table} SET day = day - %s", [days])


@pytest.mark.parametrize("numbered", [True, False])
def test_an_open_row_is_an_order_until_a_file_shows_it_shipped(planner, numbered):
    number = "SO-2" * numbered
    rows = ("SO-1", -1, 10, "Shipped"), ("SO-2", 5, 500, "Confirmed")
    assert "customer orders and not sales: 1 row" in sales(planner, *rows, numbered=numbered)
    assert "2 unchanged." in sales(planner, *rows, numbered=numbered)
    assert (sold(planner), still_open(planner)) == ({-1: 10}, [(number, 5, 500)])

    days_pass(planner, 8)
    later = ("SO-3", -1, 10, "Shipped")
    sales(planner, ("SO-2", -3, 500, "Backordered"), later, numbered=numbered)
    assert (sold(planner), still_open(planner)) == ({-9: 10, -1: 10}, [(number, -3, 500)])
    sales(planner, ("SO-2", -3, 480, "Shipped"), later, numbered=numbered)
    assert (sold(planner), still_open(planner)) == ({-9: 10, -3: 480, -1: 10}, [])


def test_an_order_moves_ships_in_parts_and_is_cancelled(planner):
    sales(planner, ("S1", -9, 100, "Shipped"), ("S1", 20, 500, "Open"), ("S2", 9, 7, "Open"))
    sales(planner, ("S1", 4, 500, "Open"), ("S2", 8, 7, "Cancelled"))
    assert still_open(planner) == [("S1", 4, 500)]
    sales(planner, ("S1", -2, 200, "Shipped"))
    assert still_open(planner) == [("S1", 4, 300)]
    sales(planner, ("S1", -2, 200, "Shipped"), ("S1", 4, 300, "Open"))
    assert still_open(planner) == [("S1", 4, 300)]
    sales(planner, ("S1", -1, 300, "Shipped"))
    assert still_open(planner) == []


def test_an_order_that_a_later_file_lacks_is_named_or_replaced(planner):
    sales(planner, ("S1", 3, 50, "Open"))
    rows = ("S0", -1, 1, "Shipped"), ("S2", 9, 7, "Open")
    assert "does not list as open: S1" in sales(planner, *rows)
    sales(planner, *rows, flags=["--replace"])
    assert still_open(planner) == [("S2", 9, 7)]


def test_a_past_row_after_the_last_shipment_is_an_order_only_until_it_is_a_sale(planner, demand):
    header = "Sales Order,SKU,Ship Date,Quantity,Status"
    rows = [("S1", "A", "2026-02-27", 3, "Pending"), ("S2", "A", "2026-02-28", 10, "Shipped")]
    planner.load("demand", header, rows)
    for _ in range(2):
        planner.load("demand", header, [("S3", "A", "2026-03-06", 500, "Confirmed")])
        days = ("2026-02-01", "2026-03-06", "2026-03-07")
        assert [units_open(planner, as_of) for as_of in days] == [500, 500, 0]
    assert [quantity for *_, quantity in demand()] == [3, 10, 500]
    planner.load("demand", header, [("S3", "A", "2026-03-06", 500, "Cancelled")])
    assert units_open(planner, "2026-03-01") == 0


def test_only_a_status_of_the_goods_makes_an_order(planner):
    rows = [
        ("A", day(-3), 1, "Shipped", "Paid"),
        ("A", day(-1), 2, "", "Pending"),
        ("A", day(0), 4, "Unfulfilled", "Completed"),
        ("A", day(2), 8, "", ""),
    ]
    planner.load("demand", "sku,date,quantity,Fulfillment Status,Payment Status", rows)
    assert (sold(planner), still_open(planner)) == ({-3: 1, -1: 2, 0: 4, 2: 8}, [("", 0, 4)])


def test_an_order_in_both_kinds_of_file_counts_once(planner):
    sales(planner, ("S1", 5, 50, "Open"))
    planner.load("customer_orders", "SO,SKU,Due Date,Qty", [("S1", "A", day(6), 50)])
    sales(planner, ("S1", 5, 50, "Open"))
    assert (sold(planner), still_open(planner)) == ({}, [("S1", 6, 50)])
    sales(planner, ("S1", 6, 50, "Cancelled"))
    assert still_open(planner) == []


def test_a_sale_that_was_stored_ahead_gives_way_to_its_order(planner):
    sales(planner, ("S1", 5, 50, ""))
    sales(planner, ("S1", 5, 50, "Open"))
    assert (sold(planner), still_open(planner)) == ({}, [("S1", 5, 50)])


def test_undoing_a_file_leaves_the_orders_that_a_later_one_repeats(planner):
    sales(planner, ("S1", 5, 50, "Open"), ("S2", 6, 1, "Open"))
    sales(planner, ("S1", 5, 50, "Open"), ("S0", -1, 1, "Shipped"))
    sales(planner, ("S1", 5, 50, "Open"), ("S0", -1, 1, "Shipped"))
    planner("undo", 2, "--keep-changes")
    planner("undo", 1, "--keep-changes")
    assert still_open(planner) == [("S1", 5, 50)]
