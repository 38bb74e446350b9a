import pytest

from tests.alerts.shop import TODAY, day
from tests.ordering.looking import history, lines, stock, to_buy


def receive(planner, *flags):
    return planner("order", "receive", "P1", *flags).err


def test_a_part_receipt_leaves_the_rest_open_and_a_plain_one_takes_all(ordered, planner):
    receive(planner, "--set", "a=10")
    assert lines(planner) == {"A": ("partly_received", 35, 10, 25), "B": ("open", 32, 0, 32)}
    receive(planner, "--sku", "B")
    assert lines(planner)["B"] == ("received", 32, 32, 0)
    receive(planner)
    assert lines(planner)["A"] == ("received", 35, 35, 0)
    assert "Nothing of that is open" in planner.refusal("order", "receive", "P1")


def test_more_may_arrive_than_was_ordered_and_the_document_keeps_the_order(ordered, planner):
    assert "More came than was open of A" in receive(planner, "--set", "A=40")
    assert lines(planner)["A"] == ("received", 35, 40, 0)
    assert "cost 99.00" in planner("order", "show", "P1").err
    ordered.run()
    assert stock(planner, "A") == (55, 0)
    receive(planner, "--undo")
    assert lines(planner)["A"] == ("open", 35, 0, 35)


def test_a_receipt_is_taken_back_alone_and_the_surplus_first(ordered, planner):
    receive(planner, "--set", "A=20")
    receive(planner, "--set", "B=5")
    receive(planner, "--set", "A=18")
    receive(planner, "--undo", "--sku", "B")
    assert lines(planner) == {"A": ("received", 35, 38, 0), "B": ("open", 32, 0, 32)}
    receive(planner, "--undo")
    assert lines(planner)["A"] == ("partly_received", 35, 20, 15)
    assert history(planner)[-2:] == [
        ("taken_back", "B", f"5 of {TODAY}"),
        ("taken_back", "A", f"18 of {TODAY}"),
    ]
    receive(planner, "--undo")
    assert "no such receipt" in planner.refusal("order", "receive", "P1", "--undo")
    assert len(planner.sql("TABLE lead_time_receipts")) == 2


def test_the_same_receipt_twice_needs_saying_so(ordered, planner):
    receive(planner, "--set", "A=10")
    assert "pass --again" in planner.refusal("order", "receive", "P1", "--set", "A=10")
    receive(planner, "--set", "A=10", "--again")
    assert lines(planner)["A"] == ("partly_received", 35, 20, 15)


def test_goods_that_come_after_the_days_count_add_to_it_until_it_is_counted_anew(ordered, planner):
    receive(planner, "--set", "A=10")
    ordered.run()
    assert stock(planner, "A") == (25, 25)
    ordered.run({"A": 24})
    assert stock(planner, "A") == (24, 25)


def test_a_receipt_resolves_the_expedite_alert_at_once_and_its_undoing_reopens_it(shop, planner):
    planner.load(
        "orders", "po,sku,order_date,due_date,quantity", [("P1", "A", day(-9), day(-2), 40)]
    )
    shop.run({"A": 3}, on=day(-1))
    assert "0 alerts opened, 1 resolved" in receive(planner)
    assert shop.alert("A", "expedite")["state"] == "resolved"
    receive(planner, "--undo")
    assert shop.alert("A", "expedite")["state"] == "open"


def test_an_item_that_has_sold_its_delivery_is_asked_for_again(ordered, planner):
    receive(planner)
    ordered.run({"A": 4}, on=day(1))
    assert to_buy(planner) == {"A": 46}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--set", "A=-1"), "cannot be for -1"),
        (("--set", "A=nan"), "cannot be for nan"),
        (("--set", "A=0"), "Every quantity is 0"),
        (("--set", "B=1", "--set", "Z=1"), '"Z" is not on order P1'),
        (("--set", "A=1", "--set", "a@main=2"), "named twice"),
        (("--date", day(1)), f"that is after {TODAY}"),
        (("--date", day(-1)), f"it was ordered on {TODAY}"),
        (("--supplier", "Other"), 'no order "P1" of "Other"'),
    ],
)
def test_one_fault_refuses_the_whole_receipt(ordered, planner, flags, cause):
    assert cause in planner.refusal("order", "receive", "P1", *flags)
    assert lines(planner) == {"A": ("open", 35, 0, 35), "B": ("open", 32, 0, 32)}


def test_an_order_written_by_sql_is_received_lot_by_lot_before_any_plan(planner):
    planner.sql(
        """
        INSERT INTO lead_time_receipts (po, item_id, order_date, due_date, quantity)
        VALUES ('P1', item_id('A'), %(placed)s, %(later)s, 0.2),
            ('p1', item_id('A'), %(placed)s, %(sooner)s, 0.1)
        """,
        {"placed": day(-9), "sooner": day(-2), "later": day(5)},
    )
    assert f"0.1 on {day(-2)}, 0.2 on {day(5)}" in planner("order", "show", "P1").out
    assert planner.sql("SELECT days_late FROM order_lines") == [{"days_late": 2}]
    planner.sql("UPDATE skus SET supplier_id = supplier_id('Later')")
    receive(planner, "--set", "A=0.15")
    assert lines(planner) == {"A": ("partly_received", 0.3, 0.15, 0.15)}
    assert planner.sql("SELECT due_date, days_late, supplier FROM order_lines") == [
        {"due_date": day(5), "days_late": 0, "supplier": None}
    ]


def test_of_two_orders_with_one_number_the_buyer_says_which(planner):
    rows = [("P1", "A", "Acme", day(-9), 5), ("P1", "B", "Bolt Co", day(-9), 7)]
    planner.load("orders", "po,sku,supplier,order_date,quantity", rows)
    assert "for each of Acme, Bolt Co" in planner.refusal("order", "receive", "P1")
    receive(planner, "--supplier", "bolt co")
    assert lines(planner) == {"A": ("open", 5, 0, 5), "B": ("received", 7, 7, 0)}
