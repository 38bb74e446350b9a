"""The method as a run applies it."""

import numpy as np
import pytest
from scipy.stats import nbinom

from planner.planning.calibrated import fitting
from tests.catalogues import ago, load_sales, load_shop, lumpy_sales, run


def known_demand(planner, items, days):
    """Daily demand is negative binomial, so that over any days is too. Return its parameters."""
    random = np.random.default_rng(5)
    shape, chance = random.lognormal(0.3, 0.8, items), random.uniform(0.1, 0.5, items)
    grid = random.negative_binomial(shape[:, None], chance[:, None], (items, days))
    load_sales(planner, **{f"S{item}": row for item, row in enumerate(grid.tolist())})
    return shape, chance


def column(plan, name):
    return np.array([plan[f"S{item}"][name] for item in range(len(plan))])


def test_it_reaches_its_target_on_known_demand_with_varying_lead_times(planner):
    shape, chance = known_demand(planner, 200, 300)
    random = np.random.default_rng(6)
    possible = np.arange(-4, 5) + 8 + 6 * (np.arange(200) % 4)[:, None]
    lines = [
        (f"P{order}", f"S{item}", ago(40 + 8 * order), ago(40 + 8 * order - int(days)), 1)
        for item in range(200)
        for order, days in enumerate(random.choice(possible[item], 30))
    ]
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", lines)
    for target, review in ((0.8, 0), (0.95, 0), (0.95, 7), (0.99, 0)):
        plan = run(planner, f"service_level={target}", f"review_days={review}")
        points = column(plan, "reorder_point")[:, None]
        covered = nbinom.cdf(points, shape[:, None] * (possible + review), chance[:, None]).mean()
        assert 1 - covered == pytest.approx(1 - target, rel=0.25)


@pytest.mark.parametrize("measure", ["fill_rate", "pooled_fill_rate"])
def test_it_reaches_its_fill_rate_on_known_demand(planner, measure):
    shape, chance = known_demand(planner, 150, 250)
    plan = run(planner, f"service_measure={measure}", "lead_time_days=10", "order_cover_days=10")
    point, top = column(plan, "reorder_point"), column(plan, "order_up_to")
    random = np.random.default_rng(7)
    position = random.integers(point, top + 1, (4000, 150))
    left = np.maximum(position - random.negative_binomial(10 * shape, chance, position.shape), 0)
    asked = random.negative_binomial(shape, chance, position.shape)
    assert np.minimum(left, asked).sum() / asked.sum() == pytest.approx(0.95, abs=0.012)


def test_a_small_catalogue_is_calibrated_from_each_items_own_variance(planner):
    shape, chance = known_demand(planner, 25, 55)
    plan = run(planner)
    [stored] = planner.sql("SELECT model FROM run_log")
    assert stored["model"]["samples"] < 500
    assert {row["method"] for row in plan.values()} == {"calibrated"}
    covered = nbinom.cdf(column(plan, "reorder_point"), 14 * shape, chance).mean()
    assert covered == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize("measure", ["cycle", "fill_rate"])
def test_a_fast_mover_in_thousandths_gets_a_thousand_times_its_reorder_point(planner, measure):
    random = np.random.default_rng(2)
    pieces = random.negative_binomial(4, 0.15, 200)
    weighed = pieces * 1000 + random.integers(-400, 400, 200) * (pieces > 0)
    restated = {"MILLI": pieces * 1000, "KILO": pieces / 1000, "WEIGHED": weighed, "PIECES": pieces}
    load_sales(planner, **lumpy_sales(120, 200), **{k: v.tolist() for k, v in restated.items()})
    plan = run(planner, f"service_measure={measure}", "rounding=0.001")
    point = plan["PIECES"]["reorder_point"]
    assert plan["MILLI"]["reorder_point"] == pytest.approx(1000 * point, rel=0.005)
    assert plan["KILO"]["reorder_point"] == pytest.approx(point / 1000, rel=0.005)
    assert plan["WEIGHED"]["reorder_point"] == pytest.approx(1000 * point, rel=0.05)


def test_stockout_days_are_not_taken_for_days_without_demand(planner):
    series = np.random.default_rng(1).poisson(10, 200).tolist()
    load_sales(
        planner, **lumpy_sales(40, 200), OUT=series[:180] + [0] * 20, IDLE=series[:180] + [0] * 20
    )
    planner.load("stockouts", "sku,date", [("OUT", ago(days)) for days in range(1, 21)])
    plan = run(planner)
    assert plan["OUT"]["expected_daily_demand"] == pytest.approx(10, rel=0.15)
    assert plan["IDLE"]["reorder_point"] < plan["OUT"]["reorder_point"]


def test_demand_that_never_varies_has_safety_stock_only_if_lead_time_varies(planner):
    load_sales(planner, STEADY=[5] * 60, DELAYED=[5] * 60)
    lines = [(days, "DELAYED", ago(30), ago(30 - days), 1) for days in (12, 14, 16)]
    planner.load("orders", "po,sku,order_date,receipt_date,quantity", lines)
    plan = run(planner)
    assert (plan["STEADY"]["method"], plan["STEADY"]["reorder_point"]) == ("calibrated", 70)
    assert plan["DELAYED"]["safety_stock"] == 17  # 1.645 x 5 a day x 2 days


def test_an_item_that_stopped_selling_gets_no_stock_and_a_warning(planner):
    load_sales(planner, STOPPED=[5, 9] * 30 + [0] * 90, SELLING=[1])
    row = run(planner)["STOPPED"]
    assert (row["reorder_point"], row["order_up_to"]) == (0, 0)
    assert "sold earlier" in row["warnings"]


def test_a_pool_gives_the_dear_item_less_than_its_cheap_twin(planner):
    demand = load_shop(planner)
    twin = max(demand.values(), key=sum)
    planner.load("skus", "sku,unit_cost", [("CHEAP", 0.1), ("DEAR", 1e6)])
    load_sales(planner, CHEAP=twin, DEAR=twin)
    pooled = run(planner, "service_measure=pooled_fill_rate", "service_level=0.8")
    half = run(planner, "service_measure=fill_rate", "service_level=0.5")
    assert half["DEAR"]["reorder_point"] == pooled["DEAR"]["reorder_point"]
    assert pooled["DEAR"]["reorder_point"] < pooled["CHEAP"]["reorder_point"]


def test_the_fitted_parameters_are_stored_with_the_run(planner):
    load_shop(planner)
    run(planner)
    [stored] = planner.sql("SELECT model FROM run_log")
    assert len(stored["model"]["parameters"]) == 23
    assert any(stored["model"]["parameters"])


def test_a_failed_fit_falls_back_and_says_so_everywhere(planner, monkeypatch):
    load_shop(planner)
    textbook = run(planner, "method=normal_lead_time")
    monkeypatch.setattr(fitting, "MOST_STEPS", 1)
    for sku, row in run(planner, "method=calibrated").items():
        assert row | {"warnings": None} == textbook[sku] | {"warnings": None}
        assert "could not be fitted" in row["warnings"]
    [latest] = planner.sql("SELECT warnings FROM runs ORDER BY id DESC LIMIT 1")
    assert "could not be fitted" in latest["warnings"]
