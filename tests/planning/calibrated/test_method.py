"""The method as a run applies it."""

import numpy as np
import pytest
from scipy.stats import nbinom, poisson

from planner.planning.forecast import fitting
from planner.planning.forecast.grains import Grain
from planner.planning.forecast.model import PARAMETERS
from planner.planning.levels import pooling
from planner.planning.periods import DAY, WEEK
from tests.catalogues import load_sales, load_shop, lumpy_sales, run
from tests.planning.in_memory import Item, Order, each, plan


def known_demand(items, days):
    """Daily demand is negative binomial, so that over any days is too. Also give its parameters."""
    random = np.random.default_rng(5)
    shape, chance = random.lognormal(0.3, 0.8, items), random.uniform(0.1, 0.5, items)
    grid = random.negative_binomial(shape[:, None], chance[:, None], (items, days))
    return {f"S{item}": Item(row) for item, row in enumerate(grid.tolist())}, shape, chance


def lumpy(items, days):
    return {sku: Item(series) for sku, series in lumpy_sales(items, days).items()}


def column(rows, name):
    return np.array([row[name] for row in rows.values()])


@pytest.mark.parametrize(("target", "review"), [(0.8, 0), (0.95, 0), (0.95, 7), (0.99, 0)])
def test_it_reaches_its_target_on_known_demand_with_varying_lead_times(target, review):
    shop, shape, chance = known_demand(200, 300)
    random = np.random.default_rng(6)
    possible = np.arange(-4, 5) + 8 + 6 * (np.arange(200) % 4)[:, None]
    for item, its_days in zip(shop.values(), possible, strict=True):
        took = enumerate(random.choice(its_days, 30))
        item.orders = [Order(1, 40 + 8 * n, 40 + 8 * n - days) for n, days in took]
    points = column(plan(**shop, service_level=target, review_days=review), "reorder_point")
    covered = nbinom.cdf(points[:, None], shape[:, None] * (possible + review), chance[:, None])
    assert 1 - covered.mean() == pytest.approx(1 - target, rel=0.25)


@pytest.mark.parametrize("measure", ["fill_rate", "pooled_fill_rate"])
def test_it_reaches_its_fill_rate_on_known_demand(measure):
    shop, shape, chance = known_demand(150, 250)
    rows = plan(**shop, service_measure=measure, lead_time_days=10, order_cover_days=10)
    point, top = column(rows, "reorder_point"), column(rows, "order_up_to")
    random = np.random.default_rng(7)
    position = random.integers(point, top + 1, (4000, 150))
    left = np.maximum(position - random.negative_binomial(10 * shape, chance, position.shape), 0)
    asked = random.negative_binomial(shape, chance, position.shape)
    assert np.minimum(left, asked).sum() / asked.sum() == pytest.approx(0.95, abs=0.012)


def in_spells(items, days):
    """Each item sells steadily, but for spells of about a month in which it sells nothing."""
    random = np.random.default_rng(8)
    selling = np.ones((items, days), bool)
    for day in range(1, days):
        turns = random.random(items) < np.where(selling[:, day - 1], 1 / 120, 1 / 30)
        selling[:, day] = selling[:, day - 1] ^ turns
    grid = random.poisson(random.lognormal(0, 1, (items, 1)) * selling)
    return {f"S{item}": Item(row) for item, row in enumerate(grid.tolist())}


@pytest.mark.parametrize("measure", ["cycle", "fill_rate", "pooled_fill_rate"])
def test_a_best_seller_that_fell_silent_is_not_stocked_for_many_times_its_best_sales(measure):
    sales = np.random.default_rng(9).poisson(50, 300).tolist()
    silent = {f"Q{days}": Item(sales + [0] * days) for days in (14, 45, 80)}
    rows = plan(**in_spells(150, 365), **silent, service_measure=measure, service_level=0.99)
    assert max(rows[sku]["reorder_point"] for sku in silent) < 5 * 14 * 50


def test_one_large_order_is_not_taken_for_a_spell_of_them():
    sales = np.random.default_rng(9).poisson(1.3, 365).tolist()
    sales[-50] = 300
    rows = plan(**in_spells(150, 365), A=Item(sales), service_measure="fill_rate")
    assert rows["A"]["reorder_point"] < 6 * 300


def test_recent_samples_count_for_more_so_that_a_rise_is_followed_sooner(monkeypatch):
    level = 2 * 1.01 ** np.maximum(np.arange(365 + 14) - 265, 0)
    sales = np.random.default_rng(10).poisson(level[:365], (200, 365))
    shop = {f"S{item}": Item(row) for item, row in enumerate(sales.tolist())}

    def risk():
        return poisson.sf(column(plan(**shop), "reorder_point"), level[365:].sum()).mean()

    fading = risk()
    monkeypatch.setattr(Grain, "memory", np.inf)
    assert fading < 0.9 * risk()


def test_a_small_catalogue_is_calibrated_from_each_items_own_variance(monkeypatch):
    shop, shape, chance = known_demand(25, 55)
    monkeypatch.delattr(fitting, "_optimise")
    rows = plan(**shop)
    assert set(column(rows, "method")) == {"calibrated"}
    covered = nbinom.cdf(column(rows, "reorder_point"), 14 * shape, chance).mean()
    assert covered == pytest.approx(0.95, abs=0.04)


@pytest.mark.parametrize("measure", ["cycle", "fill_rate"])
def test_a_fast_mover_in_thousandths_gets_a_thousand_times_its_reorder_point(measure):
    random = np.random.default_rng(2)
    pieces = random.negative_binomial(4, 0.15, 200)
    weighed = pieces * 1000 + random.integers(-400, 400, 200) * (pieces > 0)
    restated = {"MILLI": pieces * 1000, "KILO": pieces / 1000, "WEIGHED": weighed, "PIECES": pieces}
    shop = lumpy(120, 200) | {sku: Item(series.tolist()) for sku, series in restated.items()}
    points = each("reorder_point", plan(**shop, service_measure=measure, rounding=0.001))
    assert points["MILLI"] == pytest.approx(1000 * points["PIECES"], rel=0.005)
    assert points["KILO"] == pytest.approx(points["PIECES"] / 1000, rel=0.005)
    assert points["WEIGHED"] == pytest.approx(1000 * points["PIECES"], rel=0.05)


def test_stockout_days_are_not_taken_for_days_without_demand():
    series = np.random.default_rng(1).poisson(10, 180).tolist() + [0] * 20
    rows = plan(**lumpy(40, 200), OUT=Item(series, left_out=range(1, 21)), IDLE=Item(series))
    assert rows["OUT"]["expected_daily_demand"] == pytest.approx(10, rel=0.15)
    assert rows["IDLE"]["reorder_point"] < rows["OUT"]["reorder_point"]


def test_demand_that_never_varies_has_safety_stock_only_if_lead_time_varies():
    orders = [Order(1, 30, 30 - days) for days in (12, 14, 16)]
    rows = plan(STEADY=Item([5] * 60), DELAYED=Item([5] * 60, orders=orders))
    assert (rows["STEADY"]["method"], rows["STEADY"]["reorder_point"]) == ("calibrated", 70)
    assert rows["DELAYED"]["safety_stock"] == 17  # 1.645 x 5 a day x 2 days


def test_an_item_that_stopped_selling_gets_no_stock_and_a_warning():
    row = plan(STOPPED=Item([5, 9] * 30 + [0] * 90), SELLING=Item([1]))["STOPPED"]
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


@pytest.mark.parametrize("period", [DAY, WEEK])
def test_a_pool_counts_stock_as_dearer_in_a_busy_spell_only(monkeypatch, period):
    random = np.random.default_rng(10)

    def item(lately, **more):
        return Item(random.poisson([20] * 140 + [lately] * 10).tolist(), period=period, **more)

    shop = {f"S{number}": item(20) for number in range(3)}
    shop |= {"BUSY": item(100), "LULL": item(8), "TOLD": item(100, forecast=[(0, 7, 700 / period)])}
    settings = {"service_measure": "pooled_fill_rate", "lead_time_days": 28}
    points = each("reorder_point", plan(**shop, **settings))
    monkeypatch.setattr(pooling, "lingering", lambda rate, _: np.ones(len(rate)))
    at_plain_cost = each("reorder_point", plan(**shop, **settings))
    assert [sku for sku in shop if points[sku] < at_plain_cost[sku]] == ["BUSY"]
    assert any(points[sku] > at_plain_cost[sku] for sku in shop)  # to keep the pool's fill rate


def test_the_fitted_parameters_are_stored_with_the_run(planner):
    load_shop(planner)
    run(planner)
    [stored] = planner.sql("SELECT model FROM run_log")
    assert len(stored["model"]["parameters"]) == PARAMETERS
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
