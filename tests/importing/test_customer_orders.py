"""What is promised to customers counts once, and only until it has shipped."""

import pytest

from tests.importing.promised import day, still_open, units_open

ORDERS = "order_number,sku,due_date,quantity"
SALES = "order_number,sku,date,quantity"


def promise(planner, *rows, header=ORDERS, flags=()):
    """Each row is for A: an order's number, the days until it is due, and its other cells."""
    dated = [(number, "A", "" if due == "" else day(due), *rest) for number, due, *rest in rows]
    return planner("import", "customer_orders", planner.write("so.csv", header, dated), *flags).err


def ship(planner, *rows):
    planner.load("demand", SALES, [(number, "A", day(on), units) for number, on, units in rows])


@pytest.mark.parametrize(
    "header",
    [
        "Sales Order,Item Code,Ship Date,Qty",
        "SO #,Part No.,Promised Date,Qty Ordered",
        "Order No,SKU,Requested Delivery Date,Open Qty",
        "Auftragsnummer,Artikelnummer,Liefertermin,Menge",
        "Auftragsnummer,Artikelnummer,Versanddatum,Menge",
    ],
)
def test_the_usual_headers_are_understood(read, header):
    [row] = read.rows("customer_orders", f"{header}\nSO-1,A,2026-03-20,5")
    assert row[:3] == ("A", "2026-03-20", 5)


def test_the_day_that_was_promised_comes_before_the_one_that_was_asked_for(read):
    text = (
        "SO,SKU,Order Date,Requested Date,Promised Date,Qty\n1,A,2026-03-01,2026-03-02,2026-03-03,5"
    )
    assert read.rows("customer_orders", text) == [("A", "2026-03-03", 5)]


def test_an_open_row_needs_its_number_its_day_and_a_word_that_is_known(read):
    assert "order_number is blank" in read.refusal("customer_orders", f"{ORDERS}\n,A,2026-03-20,5")
    assert "line 2: due_date is blank" in read.refusal("customer_orders", f"{ORDERS}\nS1,A,,5")
    parked = f"{ORDERS},status\nS1,A,2026-03-20,5,Parked"
    assert '--status "Parked=open"' in read.refusal("customer_orders", parked)


def test_sales_of_long_ago_draw_a_warning(read):
    rows = "".join(f"\nS{n},A,{day(-40 - n)},5" for n in range(10))
    [warning] = read.summary("customer_orders", ORDERS + rows).warnings
    assert "10 were due over 30 days ago" in warning


def test_an_order_has_several_dates_and_one_that_moves_does_not_stand_twice(planner):
    promise(planner, ("S1", 5, 10), ("S1", 5, 1), ("S1", 30, 20), ("S2", -3, 7))
    assert still_open(planner) == [("S1", 5, 11), ("S1", 30, 20), ("S2", -3, 7)]
    said = promise(planner, ("s1", 8, 11), ("S1", 30, 20))
    assert still_open(planner) == [("S1", 30, 20), ("S2", -3, 7), ("s1", 8, 11)]
    assert "Not in the file, and still open: 1 stored line, of S2" in said
    assert "2 unchanged, 1 removed" in promise(
        planner, ("S1", 8, 11), ("S1", 30, 20), flags=["--replace"]
    )


def test_a_row_that_is_not_open_ends_its_line(planner):
    words = ("Shipped", "Delivered", "Cancelled", "Draft", "Quote")
    promise(planner, *((word, 5, 10) for word in words), ("S1", 5, 10), ("S1", 30, 20))
    ended = [(word, "" if word == "Cancelled" else 6, 10, word) for word in words]
    promise(planner, *ended, ("S1", 5, 10, "Shipped"), header=f"{ORDERS},status")
    ship(planner, ("S1", -1, 10))
    assert still_open(planner) == [("S1", 30, 20)]


def test_replacing_spares_the_item_of_a_skipped_row(planner):
    planner.load("customer_orders", ORDERS, [("S1", sku, day(5), 10) for sku in "ABC"])
    rows = [("S1", "A", day(5), 11), ("S1", "B", day(5), "lots")]
    planner.load("customer_orders", ORDERS, rows, "--replace", "--skip-bad-rows")
    assert still_open(planner) == [("S1", 5, 10), ("S1", 5, 11)]


@pytest.mark.parametrize("sales_first", [False, True])
@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("quantity", (100,)),
        ("Open Qty", (60,)),
        ("quantity,Qty Shipped", (100, 40)),
        ("quantity,Outstanding Qty", (100, 60)),
    ],
)
def test_a_part_shipment_comes_off_once(planner, sales_first, columns, cells):
    steps = [
        lambda: promise(planner, ("S1", 5, *cells), header=f"order_number,sku,due_date,{columns}"),
        lambda: ship(planner, ("s1", -2, 40), ("S2", -2, 9)),
    ]
    for step in reversed(steps) if sales_first else steps:
        step()
    assert still_open(planner) == [("S1", 5, 60)]
    ship(planner, ("S1", 0, 25))
    assert still_open(planner) == [("S1", 5, 60)]
    assert still_open(planner, day(1)) == [("S1", 5, 35)]
    assert planner.sql("SELECT open_quantity FROM customer_orders") == [{"open_quantity": 35}]


def test_sales_come_off_the_earliest_line_and_the_summary_says_so(planner):
    ship(planner, ("S1", -2, 15), ("S1", -1, -3))
    said = promise(planner, ("S1", 30, 20), ("S1", -2, 10))
    assert "15 of these units have shipped, on S1" in said
    assert still_open(planner) == [("S1", 30, 15)]
    in_view = planner.sql("SELECT open_quantity FROM customer_orders ORDER BY due_date")
    assert [row["open_quantity"] for row in in_view] == [0, 15]
    promise(planner, ("S1", 30, 20), ("S1", -2, 10), flags=["--column=open_quantity=quantity"])
    assert still_open(planner) == [("S1", -2, 10), ("S1", 30, 20)]


def test_a_quantity_that_has_fallen_is_the_rest_of_the_order(planner):
    promise(planner, ("S1", 5, 100))
    promise(planner, ("S1", 5, 60))
    ship(planner, ("S1", -1, 40))
    assert "1 unchanged" in promise(planner, ("S1", 5, 60))
    assert still_open(planner) == [("S1", 5, 60)]


def test_an_old_file_of_remainders_loses_only_what_shipped_after_it(planner):
    planner.load("demand", SALES, [("S1", "A", "2026-02-20", 40)])
    planner.load("customer_orders", "SO,SKU,Due Date,Open Qty", [("S1", "A", "2026-03-10", 60)])
    planner.load("demand", SALES, [("S1", "A", "2026-03-08", 60)])
    assert units_open(planner, "2026-03-08") == 60
    assert units_open(planner, "2026-03-09") == 0


def test_a_sale_that_is_booked_with_its_order_is_no_shipment(planner):
    planner.load("demand", f"{SALES},status", [("S1", "A", day(-2), 50, "Open")])
    promise(planner, ("S1", 9, 50))
    assert still_open(planner) == [("S1", 9, 50)]
    planner.load("demand", f"{SALES},status", [("S1", "A", day(-2), 50, "Shipped")])
    assert still_open(planner) == []


def test_orders_are_listed_and_removed_and_come_back(planner):
    promise(planner, ("S1", 5, 10, "=Jo"), ("S2", 6, 20, ""), header=f"{ORDERS},customer")
    promise(planner, ("S2", 7, 20))
    assert f"S1,A,main,{day(5)},10" in planner("list", "customer_orders", "--format=csv").out
    assert planner.sql("SELECT name, old_value, new_value FROM changes") == [
        {"name": "S2", "old_value": f"20 due {day(6)}", "new_value": f"20 due {day(7)}"}
    ]
    planner("remove", "customer_orders", "order_number=s1")
    assert "1 line of a customer order" in planner("remove", "skus", "sku=A").err
    planner("undo", 4)
    planner("undo", 3)
    assert still_open(planner) == [("S1", 5, 10), ("S2", 7, 20)]


def test_an_order_with_no_location_is_shipped_by_a_sale_at_any(planner):
    planner.load("customer_orders", "order_number,sku,due_date,quantity", [("S1", "A", day(9), 50)])
    sold = [("S1", "A", "North", day(-1), 20)]
    planner.load("demand", "order_number,sku,location,date,quantity", sold)
    assert still_open(planner) == [("S1", 9, 30)]
    assert planner.sql("SELECT open_quantity FROM customer_orders") == [{"open_quantity": 30}]
