"""What is demand and what is not: one-offs, credits, and the first sales of a new item."""

import numpy as np
import pytest

from planner.planning.periods import WEEK
from tests.catalogues import ago, load_sales, lumpy_sales, run
from tests.planning.in_memory import Event, Item, each, plan

USUAL = [8, 12, 9, 11, 10, 0, 13] * 20


def with_sales(series, **on_day):
    """Keywords are `ago_N`, for N days before the run."""
    series = list(series)
    for name, units in on_day.items():
        series[-int(name.removeprefix("ago_"))] = units
    return series


def points(**series):
    items = {sku: Item(sold) for sku, sold in series.items()}
    return each("reorder_point", plan(**items, lead_time_days=14))


def test_the_size_of_a_one_off_does_not_matter_in_a_small_catalogue():
    sizes = {f"S{units}": with_sales(USUAL, ago_3=units) for units in (100, 5000, 10**6)}
    found = points(TWIN=USUAL, **sizes)
    assert found["S100"] == found["S5000"] == found["S1000000"] < 1.5 * found["TWIN"]


def test_a_third_large_order_makes_them_demand():
    twice = with_sales(USUAL, ago_3=400, ago_31=400)
    found = points(TWIN=USUAL, TWICE=twice, THRICE=with_sales(twice, ago_59=400))
    assert found["TWICE"] < 1.5 * found["TWIN"]
    assert found["THRICE"] > 400 + 14 * 9


def test_in_weekly_totals_a_second_large_order_does():
    usual = [60, 70, 80] * 10
    once = with_sales(usual, ago_2=3000)
    rows = plan(A=Item(once, period=WEEK), B=Item(with_sales(once, ago_9=3000), period=WEEK))
    assert each("one_off_units", rows) == {"A": 3000 - 2 * 80, "B": None}


def test_a_day_of_an_event_may_sell_that_much_more():
    sold = with_sales([9, 11] * 70, ago_10=200)
    rows = plan(A=Item(sold), B=Item(sold), events=[Event("Fair", -10, 1, 20, sku="A")])
    assert each("one_off_units", rows) == {"A": None, "B": 200 - 2 * 11}


@pytest.mark.parametrize(
    ("credits", "left"),
    [
        ({"ago_2": -500}, 0),
        ({"ago_2": -200}, 300),
        ({"ago_2": -200, "ago_9": -300}, 0),
        ({"ago_2": -400, "ago_9": -400}, 100),  # the second finds no sale that is large enough
        ({"ago_2": -501}, 500),
        ({"ago_30": -500}, 500),  # before the sale
    ],
)
def test_a_credit_cancels_the_sale_that_it_reverses(credits, left):
    sold = with_sales([1] + [0] * 48 + [1], ago_20=500, **credits)
    assert plan(A=Item(sold))["A"]["avg_daily_demand"] == pytest.approx((2 + left) / 50)


def test_a_credited_sale_gives_an_item_no_class():
    credited = with_sales([1] * 60, ago_20=9000, ago_10=-9000)
    assert each("abc_class", plan(A=Item(credited), B=Item([30] * 60))) == {"A": "C", "B": "A"}


@pytest.mark.parametrize(("sold", "rate"), [([56], 2), ([56, 0, 0, 56], 8), ([7, 7, 7], 7)])
def test_one_or_two_first_sales_are_spread_out_unless_a_formula_is_asked_for(sold, rate):
    rows = plan(A=Item(sold), B=Item(sold, own={"method": "days_of_demand"}))
    assert each("expected_daily_demand", rows) == pytest.approx({"A": rate, "B": np.mean(sold)})


def launches(later_rate):
    """Settled items, and 40 that began with 30 a day for five days."""
    random, shop = np.random.default_rng(0), lumpy_sales(30, 250)
    for number in range(40):
        rates = [30] * 5 + [later_rate] * (60 + 3 * number)
        shop[f"NEW{number}"] = random.poisson(rates).tolist()
    return shop | {"A": [28, 33, 30, 27]}


def test_a_new_item_is_planned_by_what_other_new_items_went_on_to_sell():
    fading, lasting = (
        plan(**{sku: Item(sold) for sku, sold in launches(rate).items()}, lead_time_days=14)["A"]
        for rate in (3, 30)
    )
    assert fading["method"] == lasting["method"] == "calibrated"
    assert fading["expected_daily_demand"] < 15
    assert lasting["expected_daily_demand"] == pytest.approx(30, rel=0.2)


def test_explain_leads_from_an_items_own_sales_to_its_rate(planner):
    load_sales(planner, **launches(3), ODD=with_sales(USUAL, ago_3=526))
    planner.load("stock", "sku,date,on_hand", [("A", ago(1), 0)])
    run(planner, "lead_time_days=14")
    assert "500 units of its largest sales are set aside" in planner("explain", "ODD").out
    lines = [line.split() for line in planner("explain", "A").out.splitlines()]
    [own] = (float(words[2]) for words in lines if words[:2] == ["own", "sales"])
    factors = [float(words[3].rstrip(",")) for words in lines if words[2:3] == ["times"]]
    assert ["new", "item", "times"] in [words[:3] for words in lines]
    expected = planner.plan()["A"]["expected_daily_demand"]
    assert own * np.prod(factors) == pytest.approx(expected, rel=0.05)
