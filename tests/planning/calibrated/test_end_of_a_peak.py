"""Last year's fall, and an order that is sized for what is left when it arrives."""

import numpy as np
import pytest

from planner.db.running import families
from planner.planning.periods import DAY, WEEK
from tests.catalogues import ago, run
from tests.planning.in_memory import Event, Item, each, plan


def rates(falls_in, days=378, peak=40, years=(0, 1)):
    """Of the days before the run: 1, and more in the six weeks before each year's fall."""
    day, rate = np.arange(-days, 0), np.ones(days)
    for year in years:
        fall = falls_in - 364 * year
        rate[(fall - 42 <= day) & (day < fall)] = peak
    return rate


def sold(rate, period=DAY, seed=0):
    return np.random.default_rng(seed).poisson(rate).reshape(-1, period).sum(axis=1).tolist()


def falls_in(row):
    return row["falls_on"] and (row["falls_on"] - ago(0)).days


@pytest.mark.parametrize("period", [DAY, WEEK])
@pytest.mark.parametrize(("days", "fall"), [(378, 14), (357, 21), (392, -7)])
def test_a_peak_ends_when_it_did_last_year(period, days, fall):
    row = plan(A=Item(sold(rates(fall, days), period), period=period))["A"]
    assert falls_in(row) == fall
    assert row["weeks"][max(fall // 7, 0)] == pytest.approx(7, rel=0.35)
    assert fall < 0 or row["weeks"][0] > 70


def test_an_item_that_has_grown_keeps_that_much_more():
    rate = rates(14)
    rate[-100:] *= 2
    assert plan(A=Item(sold(rate)))["A"]["falls_to"] == pytest.approx(2, rel=0.3)


def test_only_a_peak_of_both_years_that_really_ended_is_taken_to_end():
    one_order, went_on, gap = rates(14, years=[0]), rates(-7, 392), np.full(378, 40.0)
    one_order[20], went_on[-7:], gap[28:215] = 2000, 40, 0
    rows = plan(
        PEAK=Item(sold(rates(14))),
        NEW_RISE=Item(sold(rates(14, years=[0]))),
        ONE_ORDER=Item(sold(one_order)),
        NO_PEAK_NOW=Item(sold(rates(14, years=[1]))),
        WENT_ON=Item(sold(went_on)),
        GAP_IN_SUPPLY=Item(sold(gap)),
        SOLD_OUT=Item(sold(rates(14)), left_out=[378 - day for day in range(28, 120)]),
        TURNED_OFF=Item(sold(rates(14)), own={"seasons": "off"}),
        BY_FORMULA=Item(sold(rates(14)), own={"method": "normal"}),
    )
    assert [sku for sku, row in rows.items() if row.get("falls_on")] == ["PEAK"]


@pytest.mark.parametrize(("every", "is_a_peak"), [(4, False), (1, True)])
def test_a_slow_sellers_peak_must_stand_out_more(every, is_a_peak):
    day = np.arange(378)
    sales = np.where(rates(14) > 1, day % every == 0, day % 14 == 0).astype(int)
    assert bool(plan(A=Item(sales.tolist()))["A"].get("falls_on")) == is_a_peak


def test_a_fall_that_did_not_come_the_year_before_is_not_expected():
    rate = rates(14, days=800)
    rate[:420] = 40
    assert not plan(A=Item(sold(rate)))["A"].get("falls_on")


def test_an_order_is_sized_for_what_is_left_when_it_arrives():
    peak = sold(rates(14))
    rows = plan(
        EMPTY=Item(peak, stock={1: 1}),
        LASTS=Item(peak, stock={1: 300}),
        UNCOUNTED=Item(peak),
        OWED=Item(peak, stock={9: -5, 1: -300}),
        lead_time_days=21,
    )
    orders = each("order_quantity", rows)
    assert 30 <= orders["EMPTY"] == orders["LASTS"] < 4 * 30
    assert rows["UNCOUNTED"]["reorder_point"] > 14 * 30
    assert orders["OWED"] > 300 + 14 * 30


def test_so_is_one_that_arrives_after_an_event_but_not_one_that_is_in_time():
    usual = sold(np.full(100, 10))
    rows = plan(
        LATE=Item(usual, stock={1: 1}, own={"lead_time_days": 21}),
        IN_TIME=Item(usual, stock={1: 1}, own={"lead_time_days": 7}),
        PLAIN=Item(usual, stock={1: 1}, own={"lead_time_days": 21}),
        events=[Event("Sale", 7, 7, 10, sku) for sku in ("LATE", "IN_TIME")],
    )
    assert [sku for sku, row in rows.items() if row["too_late"]] == ["LATE"]
    orders = each("order_quantity", rows)
    assert orders["PLAIN"] <= orders["LATE"] < 1.3 * orders["PLAIN"]
    assert orders["IN_TIME"] > 7 * 100


def test_a_minimum_level_still_holds():
    row = plan(A=Item(sold(rates(14)), stock={1: 1}), lead_time_days=21, min_level=400)["A"]
    assert row["reorder_point"] == 400


def test_it_reaches_a_hub_through_kits_and_old_codes_in_any_chunks(planner, monkeypatch):
    planner.load("kits", "kit,component,quantity", [("SET", "PART", 2)])
    planner.load("skus", "sku,replaced_by", [("OLD", "NEW")])
    planner.load("locations", "location,supplied_from,transit_days", [("north", "hub", 2)])
    planner.load("demand", "sku,location,date,quantity", [
        (sku if sku != "NEW" or day > 200 else "OLD", "north", ago(378 - day), units)
        for seed, sku in enumerate(("SET", "NEW"))
        for day, units in enumerate(sold(rates(14), seed=seed))
        if units
    ])  # fmt: skip
    stock = [(sku, place, ago(1), 5) for sku in ("PART", "NEW") for place in ("north", "hub")]
    planner.load("stock", "sku,location,date,on_hand", stock)
    rows = run(planner, "lead_time_days=21")
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 1)
    assert run(planner) == rows
    blind = run(planner, "seasons=off")
    for hub in ("PART@hub", "NEW@hub"):
        assert 0 < rows[hub]["order_quantity"] < blind[hub]["order_quantity"] / 8

    run(planner, "seasons=auto")
    explained = " ".join(planner("explain", "NEW", "--location", "hub").out.split())
    assert f"its peak ends on {ago(-14)}, as it did then" in explained
    assert "as demand falls before then" in explained
