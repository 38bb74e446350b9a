"""Plans and totals are in the company's currency, and what a supplier sees is in its own."""

import json
from datetime import datetime, timedelta

import pytest

from tests.catalogues import ago, load_sales, run

SETTINGS = ("method=days_of_demand", "safety_days=2")
OFFER = "sku,supplier,price,currency,lead_time_days"


@pytest.fixture
def shop(planner):
    """Each needs 370."""
    planner("preferences", "currency=£")
    load_sales(planner, A=[10] * 28, B=[10] * 28)
    planner.load("stock", "sku,date,on_hand", [(sku, ago(1), 50) for sku in "AB"])
    planner.load("offers", OFFER, [("A", "Osaka", 450, "JPY", 10), ("B", "Leeds", 4, "GBP", 10)])
    return planner


def said(outcome):
    return " ".join((outcome.out + outcome.err).split())


def test_a_list_is_in_pounds_and_its_order_in_yen(shop):
    shop.load("rates", "currency,rate", [("JPY", 0.005)])
    shop.load("suppliers", "supplier,currency,min_order_value", [("Osaka", "JPY", 200_000)])
    run(shop, *SETTINGS)
    short = "JPY 33,500.00 short of the minimum order of JPY 200,000.00"
    listed = said(shop("buy-list"))
    assert "Total: 2 items, cost £2,312.50" in listed
    assert short in listed
    assert "450 JPY, at a rate of 0.005" in said(shop("explain", "A"))

    order = said(shop("order", "record", "Osaka", "--po", "P1"))
    assert "cost JPY 166,500.00" in order
    assert short in order
    assert "cost £1,480.00" in said(shop("order", "record", "Leeds"))
    shop.load("rates", "currency,rate", [("JPY", 0.009)])
    shop.load("suppliers", "supplier,currency", [("Osaka", "EUR")])
    assert "cost JPY 166,500.00" in said(shop("order", "show", "P1"))


def test_a_cost_in_pounds_is_converted_for_a_supplier_that_bills_in_euros(shop):
    shop.load("rates", "currency,rate", [("EUR", 0.8)])
    shop.load("suppliers", "supplier,currency", [("Leeds", "EUR")])
    run(shop, *SETTINGS)
    assert "cost EUR 1,850.00" in said(shop("order", "record", "Leeds"))


def test_without_a_rate_the_cost_is_unknown_but_the_order_has_its_price(shop):
    rows = run(shop, *SETTINGS)
    assert (rows["A"]["unit_cost"], rows["A"]["order_quantity"]) == (None, 370)
    assert "JPY" in rows["A"]["warnings"]
    assert "cost £1,480.00 without 1 item of unknown cost" in said(shop("buy-list"))
    assert "cost JPY 166,500.00" in said(shop("order", "record", "Osaka"))


def test_a_budget_is_in_pounds(shop):
    shop.load("rates", "currency,rate", [("JPY", 0.005)])
    run(shop, *SETTINGS)
    lines = json.loads(shop("buy-list", "--budget", 1500, "--format", "json").out)
    assert {line["sku"]: line["unit_cost"] for line in lines} == {"A": 2.25, "B": 4}
    assert 1490 < sum(line["cost"] for line in lines) <= 1500


def test_what_is_left_of_a_line_is_priced_for_that_quantity(shop):
    shop.load("offers", "sku,supplier,price,moq", [("B", "Leeds", 5, 1), ("B", "Leeds", 4, 400)])
    run(shop, *SETTINGS)
    assert "cost £100.00" in said(shop("order", "record", "Leeds", "--set", "B=20"))
    assert "cost £1,950.00" in said(shop("buy-list", "--supplier", "Leeds"))


def test_a_sku_whose_offers_are_all_over_says_so(shop):
    shop.load("offers", "sku,supplier,price,valid_to", [("B", "Leeds", 4, ago(1))])
    row = run(shop, *SETTINGS)["B"]
    assert (row["unit_cost"], row["supplier"]) == (None, None)
    assert "offer" in row["warnings"]


def test_a_closure_without_end_is_bounded_and_its_order_refused_by_name(shop):
    shop.load("closures", "supplier,start_date,end_date", [("Leeds", ago(-2), "2199-12-31")])
    row = run(shop, *SETTINGS)["B"]
    assert row["order_quantity"] <= 370 + 183 * 10
    assert "only 183 are stocked for" in row["warnings"]
    assert "B would not come before the year 2200" in shop.refusal("order", "record", "Leeds")


def test_an_order_is_due_later_only_for_a_closure_that_it_meets(shop):
    def on(day):
        return datetime.now().astimezone().date() + timedelta(day)

    closed = [("Leeds", on(3), on(7)), ("Osaka", on(11), on(40))]
    shop.load("closures", "supplier,start_date,end_date", closed)
    run(shop, *SETTINGS)
    for supplier in ("Leeds", "Osaka"):
        shop("order", "record", supplier)
    due = shop.sql("SELECT due_date FROM order_lines ORDER BY order_id")
    assert [row["due_date"] for row in due] == [on(15), on(10)]


@pytest.mark.parametrize("size", [1e12, 3e4])
def test_huge_figures_harm_no_list(shop, tmp_path, size):
    shop.load("kits", "kit,component,quantity", [("K", "L", size), ("L", "P", size)])
    shop.load("skus", "sku,unit_cost,supplier", [("P", 1e12, "Leeds"), ("H", 1e12, "Leeds")])
    load_sales(shop, K=[1e12] * 28, H=[1e12, 0] * 14)
    shop.load("stock", "sku,date,on_hand", [(sku, ago(1), 0) for sku in "PH"])
    assert run(shop)["B"]["action"] == "buy"
    shop("buy-list", "--output", tmp_path / "list.xlsx")
    lines = json.loads(shop("buy-list", "--budget", 1000, "--format", "json").out)
    assert "B" in [line["sku"] for line in lines]
    assert "An order cannot be for" in shop.refusal("order", "record", "Leeds")
