"""Seasons, weekdays and events through a whole run."""

from datetime import date
from itertools import pairwise

import numpy as np
import pytest

from planner.db.running import families
from tests.catalogues import AS_OF, ago, load_sales, printed, run

DAYS = 800


@pytest.fixture
def seasonal(planner):
    """Two categories with opposite seasons, a quiet weekday, and a promotion every 60 days."""
    random, day = np.random.default_rng(0), np.arange(-DAYS, 0)
    shape = np.where(day % 7 == 0, 0.3, 1) * np.where(day % 60 < 4, 2.5, 1)
    sales = {
        f"S{n}": random.poisson(4 * shape * np.exp((-1) ** n * np.sin(day * 2 * np.pi / 365) / 2))
        for n in range(24)
    }
    planner.load("skus", "sku,category", [(sku, n % 2) for n, sku in enumerate(sales)])
    load_sales(planner, **sales)
    events = [("Flyer", ago(-first), ago(-first - 3)) for first in range(-780, 61, 60)]
    planner.load("events", "name,start_date,end_date", events)
    return planner


def whole_plan(planner):
    return planner.plan(), planner.sql("SELECT * FROM forecast ORDER BY 1, 2, 3")


def test_sales_after_the_date_of_a_run_change_nothing_in_its_plan(seasonal):
    run(seasonal)
    before = whole_plan(seasonal)
    later = [(f"S{n}", ago(-days), 500) for n in range(24) for days in range(70)]
    seasonal.load("demand", "sku,date,quantity", later)
    run(seasonal)
    assert whole_plan(seasonal) == before


def test_workers_and_small_chunks_give_the_plan_of_one_process(seasonal, monkeypatch):
    run(seasonal)
    alone = whole_plan(seasonal)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 5 * DAYS)
    seasonal("run", "--as-of", AS_OF, "--workers", 2)
    assert whole_plan(seasonal) == alone


def test_explain_names_each_share_and_they_add_up(seasonal):
    row = run(seasonal)["S0"]
    said = seasonal("explain", "S0").out
    assert all(words in said for words in ("season  ", "Flyer", "a learned factor of 2."))
    [stored] = seasonal.sql("SELECT * FROM plan_outlooks WHERE item_id = item_id('S0')")
    shares = stored["by_weekdays"] + stored["by_season"] + stored["events"][0]["adds"]
    assert 14 * stored["usual_daily_demand"] + shares == pytest.approx(row["lead_time_demand"])
    assert sum(stored["weeks"][:2]) == pytest.approx(row["lead_time_demand"], abs=1e-3)


def test_a_backtest_shows_that_the_calibrated_forecast_errs_least(seasonal):
    rows = {row["method"]: row for row in printed(seasonal, "backtest", "--weeks", 8)}
    assert rows["calibrated"]["forecast_error"] < 0.7 * rows["normal"]["forecast_error"]
    assert abs(rows["calibrated"]["bias"]) < 0.06


@pytest.mark.parametrize("period", ["week", "month"])
def test_a_backtest_works_on_totals(planner, period):
    months = [date(2024 + n // 12, n % 12 + 1, 1) for n in range(2, 27)]
    starts = months if period == "month" else [ago(7 * n) for n in range(60, -1, -1)]
    totals = [("A", day, 10 * (end - day).days) for day, end in pairwise(starts)]
    planner.load("demand", "sku,date,quantity", totals, "--period", period)
    planner("policy", "set", "lead_time_days=35")
    row = printed(planner, "backtest")[0]
    assert (row["coverage"], row["fill_rate"], row["forecast_error"]) == (1, 1, 0)
    assert (row["in_time"], row["unsold_value"]) == (1, 0)
    planner("policy", "set", "lead_time_days=3")
    row = printed(planner, "backtest")[0]
    assert (row["coverage"], row["in_time"], row["bias"]) == (None, None, 0)
