"""Unless it says otherwise, an item sells 10 a day, and its levels are 120 and 420."""

from collections import Counter
from datetime import date

import numpy as np
import polars as pl
import pytest

from planner.planning.ahead.months import add_up
from planner.planning.ahead.rows import weekly_stock
from tests.planning.businesses import draw
from tests.planning.in_memory import Item, Order, planned, planned_lines

STEADY = [10] * 28
RULES = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}


def months(**given):
    rows = add_up([planned(**RULES | given)[0].ahead.months]).filter(grouped_by="all")
    return {name: rows[name].to_list() for name in rows.columns}


def test_orders_are_never_closer_than_the_review_period():
    lines = planned_lines(A=Item(STEADY, {1: 190}), **RULES, review_days=7, order_cover_days=0)
    assert lines["A"][:3] == [(1, 11, 10), (8, 18, 70), (15, 25, 70)]


def test_an_item_with_no_stock_figure_gets_no_orders():
    assert planned_lines(A=Item(STEADY), **RULES)["A"] == []


def test_the_months_have_purchases_sales_and_stock():
    found = months(A=Item(STEADY, {1: 220}, unit_cost=2, unit_price=5))
    assert (found["month"][0], found["month"][-1]) == (date(2026, 3, 1), date(2027, 3, 1))
    # The run is on 2 March. 300 are ordered on the 12th, and come on the 22nd.
    assert [found[name][0] for name in ("purchases", "payments", "sales")] == [600, 600, 1500]
    assert (found["cost_of_sales"][0], found["stock_value"][0]) == (600, 440)
    assert sum(found["sales"]) == 365 * 10 * 5


def test_sales_that_find_no_stock_are_not_expected():
    assert months(A=Item(STEADY, {1: 30}, unit_price=1))["sales"][0] == 300 - 70


@pytest.mark.parametrize(("days", "paid"), [(45, [20, 100, 600]), (-30, [600, 600, 600])])
def test_payments_follow_the_suppliers_terms_and_include_the_orders_already_placed(days, paid):
    orders = [Order(10, placed=40, came=30), Order(50, placed=5, due=-5), Order(9, 99, came=90)]
    item = Item(STEADY, {1: 170}, orders, unit_cost=2, supplier_id=1)
    assert months(A=item, terms=[(1, None, None, days)])["payments"][:3] == paid


def test_a_category_is_one_however_it_is_spelled():
    items = {name: Item(STEADY, {1: 0}, category=name, unit_cost=1) for name in ("Pens", "PENS")}
    rows = add_up([planned(**items, **RULES)[0].ahead.months]).filter(grouped_by="category")
    assert rows["category"].unique().to_list() == ["PENS"]


def test_a_kit_sells_at_its_price_and_costs_what_its_parts_do():
    found = months(
        KIT=Item(STEADY, {1: 0}, unit_price=9, unit_cost=4),
        PART=Item(stock={1: 9000}, unit_cost=2, unit_price=3),
        kits={"KIT": {"PART": 2}},
    )
    assert (found["sales"][0], found["cost_of_sales"][0]) == (2700, 1200)


def test_the_calibrated_safety_stock_rises_for_a_season():
    sales = np.random.default_rng(0).poisson(10, 200).tolist()
    item = Item(sales, {1: 400}, forecast=[(140, 140, 14_000)])
    made, _ = planned(A=item, method="calibrated", lead_time_days=10, order_cover_days=1)
    stock = weekly_stock(made.ahead.projections["stock"][0])
    assert 3 < (stock[28:36].mean() / stock[8:16].mean()) < 12


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_mixed_the_year_starts_with_the_lists_and_adds_up(seed):
    made, names = draw(seed).with_dates(seed).planned()
    rows = made.rows.join(made.ahead.projections, "item_id")
    listed = rows.filter(pl.col("order_quantity") > 0)
    assert listed["quantities"].list.first().to_list() == listed["order_quantity"].to_list()
    assert rows["quantities"].explode().min() > 0
    assert rows.select((pl.col("due_days") - pl.col("order_days")).list.min().min()).item() >= 0

    money = add_up([made.ahead.months])
    by_group = money.group_by("grouped_by").agg(pl.sum("purchases", "stock_value").round(2))
    assert by_group.drop("grouped_by").n_unique() == 1

    # No location sends more than it has, is sent, or has bought.
    left, web = Counter(), draw(seed).web
    for row in rows.to_dicts():
        (sku, place), units = names[row["item_id"]].split("@"), sum(row["quantities"] or ())
        for part, each in parts_of(sku, web):
            left[part, place] += each * (units + (row["on_hand"] or 0) + row["on_order"])
            if place in web.routes:
                left[part, web.routes[place][0]] -= each * units
    assert min(left.values()) >= 0


def parts_of(sku, web):
    inner = web.links_of(sku).items()
    found = [(part, n * each) for other, n in inner for part, each in parts_of(other, web)]
    return found or [(sku, 1)]
