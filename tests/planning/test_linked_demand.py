"""Whose demand an item has, and what events and forecasts do to it."""

import random
import tracemalloc
import warnings

import pytest

from tests.planning.in_memory import Event, Item, each, plan

PLAIN = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}
SHOPS = [f"s{n}" for n in range(10)]
TO_THE_HUB = dict.fromkeys(SHOPS, ("hub", 2))


def expected(**given):
    return each("expected_daily_demand", plan(**PLAIN | given))


def test_promotions_in_every_shop_add_up_in_the_past_and_ahead():
    shops = {f"A@{shop}": Item([10] * 23 + [30] * 5) for shop in SHOPS}
    events = [Event(shop, -5, 40 + n, 3, location=shop) for n, shop in enumerate(SHOPS)]
    hub = plan(**shops, routes=TO_THE_HUB, events=events, **PLAIN)["A@hub"]
    assert (hub["avg_daily_demand"], hub["std_daily_demand"]) == (pytest.approx(100), 0)
    assert hub["expected_daily_demand"] == pytest.approx(300)
    assert hub["events"].count('"share":0.1') == 10


def test_a_shop_that_has_just_opened_counts_in_full():
    shops = {"A@s0": Item([10] * 90), "A@s1": Item([10] * 9)}
    assert expected(**shops, routes=TO_THE_HUB)["A@hub"] == 20


@pytest.mark.parametrize("own_sales", [(), [4] * 28])
def test_a_forecast_at_a_hub_stands_for_its_own_sales_alone(own_sales):
    items = {"A@s0": Item([10] * 28), "A@hub": Item(own_sales, forecast=[(0, 5, 35)])}
    hub = plan(**items, routes=TO_THE_HUB, **PLAIN)["A@hub"]
    assert hub["lead_time_demand"] == pytest.approx(100 + 35 + 5 * 4 * bool(own_sales))
    assert ("counts on top" in (hub["warnings"] or "")) == (not own_sales)


def test_the_calibrated_method_adds_up_a_part_and_its_kit_day_by_day():
    rng = random.Random(0)
    weekends = [rng.randint(20, 40) * (day % 7 > 4) for day in range(140)]
    items = {"KIT": Item(weekends), "PART": Item(rng.choices(range(9), k=140))}
    alone, linked = plan(**items), plan(**items, kits={"KIT": {"PART": 2}})
    assert linked["PART"]["method"] == "calibrated"
    assert max(linked["PART"]["weekdays"]) > 2.5
    parts = alone["PART"]["lead_time_demand"] + 2 * alone["KIT"]["lead_time_demand"]
    assert linked["PART"]["lead_time_demand"] == pytest.approx(parts)


@pytest.mark.parametrize(
    ("old", "new", "sku", "result"),
    [
        ([10] * 28, (), "OLD", 30),
        ([10] * 28, (), "NEW", 30),
        ([10] * 28, (), None, 30),
        ([10] * 28, [5] * 28, "OLD", 35),
        ([10] * 28, [5] * 28, "NEW", 45),
        ([10] * 14 + [0] * 14, [10] * 14, "OLD", 10),
    ],
)
def test_an_event_for_a_successor_is_for_all_that_it_takes_over(old, new, sku, result):
    items, events = {"OLD": Item(old), "NEW": Item(new)}, [Event("Sale", 0, 30, 3, sku)]
    found = expected(**items, successors={"OLD": ("NEW", 1)}, events=events)
    assert found["NEW"] == pytest.approx(result)


def test_forecasts_of_a_replaced_sku_and_its_successor():
    def new(old_forecast, new_forecast):
        old, new = Item([10] * 28, forecast=old_forecast), Item([5] * 28, forecast=new_forecast)
        return expected(OLD=old, NEW=new, successors={"OLD": ("NEW", 2)})["NEW"]

    nil, hundred = [(0, 10, 0)], [(0, 10, 1000)]
    found = new((), ()), new(nil, ()), new((), hundred), new(hundred, hundred)
    assert found == pytest.approx((25, 5, 100, 300))


def test_what_an_event_did_under_the_old_code_is_learned_for_the_new_one():
    sales = [100] * 40 + [300] * 7 + [100] * 40
    events = [Event("Flyer", -47, 7, sku="OLD"), Event("Flyer", 0, 30, sku="NEW")]
    found = expected(OLD=Item(sales), successors={"OLD": ("NEW", 1)}, events=events)
    assert found["NEW"] == pytest.approx(300, rel=0.02)


def test_an_inactive_kit_passes_on_only_the_demand_of_the_kits_that_hold_it():
    kits = {"BOX": {"SET": 2}, "SET": {"PART": 3}}
    items = {"BOX": Item([1] * 28), "SET": Item([10] * 28, forecast=[(0, 9, 900)])}
    items["OLD"] = Item([7] * 28)
    found = expected(**items, kits=kits, successors={"OLD": ("SET", 1)}, inactive=("SET",))
    assert found["PART"] == 6


@pytest.mark.parametrize(("factor", "times", "demand"), [(100, 200, 10_000), (1e-300, 1, 0)])
def test_extreme_events_are_bounded_and_harm_no_other_item(factor, times, demand):
    events = [Event(f"e{n}", -3, 40, factor, "KIT") for n in range(times)]
    items = {"KIT": Item([10] * 25 + [demand or 10] * 3), "OTHER": Item([10] * 28)}
    with warnings.catch_warnings(action="error"):
        rows = plan(**items, kits={"KIT": {"PART": 1}}, events=events, **PLAIN)
    assert rows["PART"]["expected_daily_demand"] == pytest.approx(demand)
    assert "check their factors" in rows["PART"]["warnings"]
    assert (rows["OTHER"]["reorder_point"], rows["OTHER"]["warnings"]) == (120, None)


def test_kits_of_absurd_size_are_not_followed():
    kits = {"A": {"B": 1e12}, "B": {"C": 1e12, "D": 2}}
    rows = plan(A=Item([1] * 28), B=Item([1] * 28), C=Item([3] * 28), kits=kits, **PLAIN)
    assert each("expected_daily_demand", rows) == {"A": 1, "B": 1, "C": 3, "D": 2}
    assert all("check their quantities" in row["warnings"] for row in rows.values())


@pytest.mark.parametrize("factor", [1.001, None])
def test_memory_grows_with_the_sum_of_events_and_items(factor):
    def peak(events):
        items = {f"I{n}": Item([3, 5] * 40) for n in range(300)}
        listed = [Event(f"e{n}", n % 160 - 80, 3, factor) for n in range(events)]
        tracemalloc.start()
        plan(**items, events=listed, **PLAIN)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    few = peak(100)
    assert peak(5000) - few < 5000 * 300, "under a byte for each pair"
