import numpy as np
import pytest

from tests.planning.in_memory import Event, Item, Order, plan, planned_lines

STEADY = [10] * 28
RULES = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}
SHOP = {"routes": {"shop": ("hub", 2)}}


def test_a_new_sku_is_planned_like_another_and_starts_with_no_stock():
    found = plan(A=Item(STEADY, {1: 999}), NEW=Item(like=("A", 0.5)), **RULES)["NEW"]
    assert (found["on_hand"], found["reorder_point"], found["order_quantity"]) == (0, 60, 210)


@pytest.mark.parametrize(("days", "rate"), [(7, 0.75 * 5 + 0.25 * 20), (28, 20)])
def test_its_own_sales_take_over_in_four_weeks(days, rate):
    new = Item([20] * days, {1: 0}, like=("A", 0.5))
    assert plan(A=Item(STEADY), NEW=new, **RULES)["NEW"]["expected_daily_demand"] == rate


def test_it_borrows_the_others_weekdays_but_not_its_events():
    model = Item(np.random.default_rng(0).poisson([60, 0, 5, 5, 5, 5, 5] * 20).tolist())
    rows = plan(A=model, NEW=Item(like=("A", 2)), events=[Event("sale", 7, 7, 3, "A")])
    assert rows["NEW"]["weekdays"] == rows["A"]["weekdays"]
    assert rows["NEW"]["weekdays"][0] > 4
    assert rows["NEW"]["weeks"] is None
    assert rows["NEW"]["usual_daily_demand"] == 2 * rows["A"]["usual_daily_demand"]


def test_it_is_in_stock_for_its_first_day_and_no_more_than_a_batch_ahead():
    new = Item(like=("A", 1), first_day=100)
    _, due, _ = planned_lines(A=Item(STEADY), NEW=new, **RULES)["NEW"][0]
    assert 70 <= due <= 100


def test_its_hub_buys_for_it_though_neither_was_ever_counted():
    items = {"A@shop": Item(STEADY, {1: 50}), "NEW@shop": Item(like=("A", 1))}
    rows = plan(**items, **SHOP, **RULES)
    assert (rows["NEW@hub"]["action"], rows["NEW@shop"]["action"]) == ("buy", "waiting")
    assert rows["A@hub"]["action"] == "unknown"


def test_a_model_with_no_sales_is_named_as_the_cause():
    rows = plan(A=Item(stock={1: 5}), B=Item(STEADY), NEW=Item(like=("A", 1)), **RULES)
    assert "planned like has no recent sales" in rows["NEW"]["warnings"]


@pytest.mark.parametrize(
    ("past", "action"),
    [({}, "buy"), ({"sales": [1]}, "unknown"), ({"orders": [Order(5, 9, came=2)]}, "unknown")],
)
def test_a_forecast_sku_has_no_stock_only_if_it_was_never_counted_sold_or_received(past, action):
    assert plan(A=Item(forecast=[(0, 60, 600)], **past), **RULES)["A"]["action"] == action


def test_orders_end_with_the_last_day_of_sale_and_leave_nothing_over():
    item = Item(STEADY, {1: 220}, last_day=59)
    assert planned_lines(A=item, **RULES)["A"] == [(10, 20, 300), (40, 50, 80)]


@pytest.mark.parametrize("last_day", [-1, 9])
@pytest.mark.parametrize("rules", [{"method": "fixed", "safety_stock": 50}, {"min_level": 50}])
def test_nothing_is_bought_that_would_come_after_the_last_day(last_day, rules):
    item = Item(STEADY, {1: 5}, last_day=last_day)
    assert planned_lines(A=item, lead_time_days=10, **rules)["A"] == []


def test_stock_that_outlasts_the_last_day_never_runs_out():
    found = plan(A=Item([10] * 60, {1: 500}, last_day=9), **RULES)["A"]
    assert (found["stockout_date"], found["excess_quantity"]) == (None, 380)


def test_a_hub_buys_no_more_than_its_shops_will_sell():
    items = {
        "A@shop": Item(STEADY, {1: 200}, last_day=59),
        "A@hub": Item(stock={1: 0}, last_day=59),
    }
    lines = planned_lines(**items, **SHOP, **RULES)
    assert [sum(line[2] for line in lines[name]) for name in items] == [400, 400]


def test_the_end_of_an_old_code_does_not_end_its_successors_demand():
    items = {"OLD": Item(STEADY, {1: 0}, last_day=3), "NEW": Item(stock={1: 0})}
    assert plan(**items, successors={"OLD": ("NEW", 1)}, **RULES)["NEW"]["order_quantity"] == 420
