"""The hub has 50 of A, and each shop has 5 and wants 45."""

import json

import pytest

from tests.alerts.shop import TODAY, day
from tests.ordering.looking import lines, stock

HEADER = "po,sku,location,from_location,order_date,due_date,quantity"


@pytest.fixture
def chain(shop, planner):
    routes = [("north", "hub", 1), ("south", "hub", 1)]
    planner.load("locations", "location,supplied_from,transit_days", routes)
    shop.describe("A", "Acme", unit_cost=1)
    for place in ("north", "south"):
        shop.stock({"A": 5}, location=place)
    count_at_the_hub(planner, 50)
    return shop


def count_at_the_hub(planner, on_hand, reserved=0, on=TODAY):
    planner.load(
        "stock", "sku,location,date,on_hand,reserved", [("A", "hub", on, on_hand, reserved)]
    )


def release(planner, more_columns, *cells):
    row = ("T1", "A", "north", "hub", day(-2), day(1), 40, *cells)
    planner.load("orders", f"{HEADER},{more_columns}", [row])


def to_send(planner):
    found = json.loads(planner("transfers", "--format", "json").out)
    return {line["location"]: line["order_quantity"] for line in found}


@pytest.mark.parametrize(
    ("columns", "cells", "for_south"),
    [
        ("status", ("Released",), 10),
        ("status", ("In transit",), 45),
        ("status", ("Open",), 45),
        ("Quantity Shipped", (0,), 10),
        ("Quantity Shipped,status", (25, "Released"), 35),
        ("Quantity Shipped,Quantity Received", (25, 10), 35),
        ("Date Shipped,status", (day(-1), "Released"), 45),
    ],
)
def test_what_has_not_left_is_not_offered_to_another_shop(
    chain, planner, columns, cells, for_south
):
    release(planner, columns, *cells)
    chain.run()
    assert to_send(planner) == {"south": for_south}


@pytest.mark.parametrize(("by_the_figure", "in_all"), [(5, 45), (40, 40), (48, 48)])
def test_a_figure_that_reserves_the_transfer_itself_does_so_once(
    chain, planner, by_the_figure, in_all
):
    release(planner, "status", "Released")
    count_at_the_hub(planner, 50, by_the_figure)
    chain.run()
    assert planner.plan()["A@hub"]["reserved"] == in_all
    assert "40 on T1 to north: not shipped yet" in planner("explain", "A", "--location", "hub").out


@pytest.mark.parametrize(("verb", "at_north"), [("ship", (5, 40)), ("receive", (45, 0))])
def test_a_waiting_transfer_leaves_its_source_when_it_is_shipped_or_received(
    chain, planner, verb, at_north
):
    release(planner, "status", "Released")
    chain.run()
    planner("order", verb, "T1")
    assert to_send(planner) == {"south": 10}
    chain.run()
    assert (stock(planner, "A@hub"), stock(planner, "A@north")) == ((10, 0), at_north)
    assert planner.plan()["A@hub"]["reserved"] == 0


def test_a_recorded_transfer_that_has_not_left_outlasts_the_next_count(chain, planner):
    chain.run()
    planner("transfers", "record", "hub", "--to", "north", "--po", "T1", "--set", "A=40")
    planner("order", "ship", "T1", "--undo")
    count_at_the_hub(planner, 50, on=day(1))
    chain.run(on=day(1))
    assert to_send(planner) == {"south": 10}


def test_a_cancelled_transfer_frees_its_stock_for_the_others_at_once(chain, planner):
    release(planner, "status", "Released")
    chain.run()
    planner("order", "cancel", "T1")
    assert to_send(planner) == {"north": 25, "south": 25}
    planner("transfers", "record", "hub", "--to", "south", "--po", "T2", "--set", "A=45")
    assert "hub has 5 free" in planner.refusal("order", "cancel", "T1", "--undo")
    assert "hub has 5 free" in planner.refusal("order", "change", "T2", "--set", "A=51")
    planner("order", "change", "T2", "--set", "A=50")
    assert (lines(planner, "T2"), to_send(planner)) == ({"A": ("open", 50, 0, 50)}, {})
    assert "no supplier to mail it to" in planner.refusal("order", "send", "T2")
