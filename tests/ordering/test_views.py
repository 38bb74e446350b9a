"""What analysts have of orders, stock figures and offers."""

import json
import re

import psycopg
import pytest

from tests.alerts.shop import TODAY, day
from tests.driver import ROOT

HEADER = "po,sku,supplier,order_date,due_date,receipt_date,quantity"


def test_a_foreign_line_has_its_price_and_its_cost_at_home(shop, planner):
    shop.describe("A", "Far")
    planner("preferences", "currency=GBP")
    planner.load("rates", "currency,rate", [("EUR", 0.5)])
    planner.load(
        "offers", "sku,supplier,unit_cost,currency,price_per", [("A", "Far", 300, "EUR", 100)]
    )
    shop.run({"A": 10})
    planner("order", "record", "Far", "--po", "P1")
    for view in ("order_lines", "supplier_offers"):
        assert planner.sql(f"SELECT sku, supplier, price, currency, unit_cost FROM {view}") == [
            {"sku": "A", "supplier": "Far", "price": 3, "currency": "EUR", "unit_cost": 1.5}
        ]
    assert planner.sql("SELECT sku, location, day, on_hand FROM stock_counts") == [
        {"sku": "A", "location": "main", "day": TODAY, "on_hand": 10}
    ]


def test_days_late_run_on_while_a_line_is_open_and_stop_with_its_receipt(shop, planner):
    rows = [
        ("LATE", day(-4), ""),
        ("CAME LATE", day(-9), day(-2)),
        ("EARLY", day(-2), day(-9)),
        ("NO DATE", "", day(-2)),
        ("USUAL", "", ""),
    ]
    planner.load("orders", HEADER, [(po, "A", "V", day(-20), *days, 1) for po, *days in rows])
    shop.run({"A": 99})
    found = {row["po"]: row["days_late"] for row in planner.sql("TABLE order_lines")}
    assert found == {"LATE": 4, "CAME LATE": 7, "EARLY": 0, "NO DATE": None, "USUAL": 15}
    listed = json.loads(planner("order", "list", "--all", "--format=json").out)
    assert [order["po"] for order in listed[:2]] == ["USUAL", "LATE"]
    assert len(listed) == 5
    assert planner("order", "list", "--format=json").out == "[]\n"


@pytest.mark.parametrize(
    ("parts", "in_full", "on_time_in_full"),
    [
        ([(-5, -5)], 1, 1),
        ([(-5, -4)], 1, 0),
        ([(-5, -7), (-5, -6)], 0, 1),
        ([(-5, -7), (-5, None)], 0, 0),
        ([(5, -7), (5, None)], 0, None),
        ([(-5, None)], None, 0),
        ([(-9, -9), (-5, -5), (5, None)], 1, 1),
        ([(None, -5)], 1, None),
    ],
)
def test_shares_in_full_and_on_time(planner, parts, in_full, on_time_in_full):
    days = [["" if offset is None else day(offset) for offset in part] for part in parts]
    planner.load("orders", HEADER, [("P1", "A", "V", day(-20), *each, 5) for each in days])
    [row] = planner.sql("TABLE supplier_service")
    assert (row["in_full_rate"], row["on_time_in_full_rate"]) == (in_full, on_time_in_full)


@pytest.mark.parametrize("command", [("cancel", "P1"), ("change", "P1", "--due", day(9))])
def test_a_short_delivery_stays_short_whatever_becomes_of_the_rest(ordered, planner, command):
    planner("order", "receive", "P1", "--set", "A=5")
    planner("order", *command)
    assert planner.sql("SELECT lines, in_full_rate FROM supplier_service") == [
        {"lines": 1, "in_full_rate": 0}
    ]


def test_the_manuals_role_reads_the_views_and_a_loaders_role_writes_only_lines(ordered, planner):
    role = f"analyst_{planner.sql('SELECT current_database() AS name')[0]['name']}"
    grants = re.search(r"GRANT USAGE.*?analyst;\n```", (ROOT / "docs/sql.md").read_text(), re.S)[0]
    planner.sql(f"CREATE ROLE {role}; {grants.rstrip('`').replace('analyst', role)}")
    planner.sql(f"GRANT INSERT ON lead_time_receipts TO {role}")
    views = re.findall(r"planner\.\w+", grants)
    assert "planner.order_lines" in views
    with psycopg.connect(planner.url) as session:
        session.execute(f"SET ROLE {role}")
        session.execute(
            "INSERT INTO planner.lead_time_receipts "
            "(po, item_id, supplier_id, order_date, quantity) VALUES ('P2', 1, 1, current_date, 5)"
        )
        rows = {view: session.execute(f"TABLE {view}").fetchall() for view in views}
    assert len(rows["planner.order_lines"]) == 3
