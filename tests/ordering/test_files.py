"""An orders file meets what a buyer has entered."""

import pytest

from tests.alerts.shop import TODAY, day
from tests.ordering.looking import lines, stock

ROWS = "po,sku,order_date,receipt_date,quantity"
TOTALS = "po,sku,order_date,receipt_date,quantity,received_quantity"
PLACED, CAME = day(-9), day(-4)


@pytest.fixture
def part_received(shop, planner):
    """30 of 100 came after a count of 5."""
    planner.load("orders", ROWS, [("P1", "A", PLACED, "", 100)])
    shop.stock({"A": 5}, on=day(-8))
    planner("order", "receive", "P1", "--set", "A=30", "--date", CAME)
    return shop


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (ROWS, [("", 100)]),
        (ROWS, [("", 70)]),
        (ROWS, [(CAME, 30), ("", 70)]),
        (ROWS, [(day(-3), 30), ("", 70)]),
        (ROWS, [(CAME, 10), ("", 90)]),
        (TOTALS, [("", 100, 0)]),
        (TOTALS, [("", 100, 30)]),
        (TOTALS, [("", 100, 10)]),
        (TOTALS, [(CAME, 100, 30)]),
    ],
)
def test_a_receipt_counts_once_whether_or_not_the_file_has_it_yet(
    part_received, planner, header, rows
):
    for _ in range(2):
        said = planner.load("orders", header, [("p1", "A", PLACED, *row) for row in rows]).err
        assert lines(planner) == {"A": ("partly_received", 100, 30, 70)}
        assert "replaces them" not in said
    part_received.run()
    assert stock(planner, "A") == (35, 70)


def test_a_later_total_keeps_the_day_of_the_entered_receipt(part_received, planner):
    planner.load("orders", TOTALS, [("P1", "A", PLACED, day(-1), 100, 100)])
    assert planner.sql("SELECT receipt_date, quantity FROM lead_time_receipts ORDER BY 1") == [
        {"receipt_date": CAME, "quantity": 30},
        {"receipt_date": day(-1), "quantity": 70},
    ]
    assert "came in a file" in planner.refusal("order", "receive", "P1", "--undo")


def test_a_file_with_only_its_earlier_receipts_takes_over_no_later_one(part_received, planner):
    rows = [("P1", "A", PLACED, CAME, 30), ("P1", "A", PLACED, "", 70)]
    planner.load("orders", ROWS, rows)
    planner("order", "receive", "P1", "--set", "A=30")
    assert "Kept the receipts of 1 line" in planner.load("orders", ROWS, rows).err
    assert lines(planner) == {"A": ("partly_received", 100, 60, 40)}


def test_goods_that_came_stay_when_a_file_cancels_or_drops_the_line(part_received, planner):
    planner.load("orders", ROWS, [], "--replace")
    assert lines(planner) == {"A": ("closed", 100, 30, 0)}
    for _ in range(2):
        planner.load("orders", ROWS, [("P1", "A", PLACED, "", 0)])
        assert lines(planner) == {"A": ("received", 100, 30, 0)}


def test_a_file_that_undoes_a_change_says_so(ordered, planner):
    planner("order", "cancel", "P1", "--sku", "B")
    said = planner.load("orders", ROWS, [("P1", "B", TODAY, "", 32)]).err
    assert "other quantities or due dates for P1" in said
    assert lines(planner)["B"] == ("open", 32, 0, 32)
    assert "cost 99.00" in planner("order", "show", "P1").err


@pytest.mark.parametrize(
    ("header", "cells", "line"),
    [
        ("received_quantity", (30,), ("partly_received", 400, 30, 370)),
        ("received_quantity", (410,), ("received", 400, 410, 0)),
        ("received_quantity,receipt_date", (410, CAME), ("received", 400, 410, 0)),
        ("received_quantity,cancelled_quantity", (30, 70), ("partly_received", 400, 30, 300)),
        ("received_quantity,status", (30, "Closed"), ("received", 400, 30, 0)),
        ("status", ("Received",), ("received", 400, 400, 0)),
        ("status", ("Closed",), ("closed", 400, 0, 0)),
        ("status", ("Cancelled",), ("cancelled", 400, 0, 0)),
        ("status", ("Draft",), None),
    ],
)
def test_a_reports_line_keeps_what_was_ordered(planner, header, cells, line):
    for _ in range(2):
        planner.load(
            "orders", f"po,sku,order_date,quantity,{header}", [("P1", "A", PLACED, 400, *cells)]
        )
        assert lines(planner).get("A") == line
    assert [row["id"] for row in planner.sql("TABLE settled_parts") if row["id"] > 2] == []


def test_a_line_that_was_recorded_for_a_joined_item_moves_to_its_real_location(shop, planner):
    shop.describe("A", "Acme", unit_cost=3)
    planner.load("demand", "sku,date,quantity", [("A", day(-back), 2) for back in range(1, 21)])
    planner.load("stock", "sku,location,date,on_hand", [("A", "Store", day(-1), 10)])
    shop.run()
    planner("order", "record", "Acme", "--po", "P1")
    planner("order", "receive", "P1", "--set", "A=15")
    shop.describe("A", "Acme", unit_cost=4)
    planner.load("orders", "po,sku,location,order_date,quantity", [("P1", "A", "Store", TODAY, 40)])
    assert planner.sql(
        "SELECT location, received_quantity, open_quantity, unit_cost FROM order_lines"
    ) == [{"location": "Store", "received_quantity": 15, "open_quantity": 25, "unit_cost": 3}]
    shop.run()
    assert stock(planner, "A") == (25, 25)
