"""Real public sales, with figures that are worked out again here."""

import csv
import gzip
import math
import shlex
import statistics
import sys
from collections import defaultdict
from datetime import date, timedelta

import pytest

from tests.driver import COMMAND
from tests.shared_checks import InProcess, load


def daily_sales(path):
    sales = defaultdict(lambda: defaultdict(float))
    with gzip.open(path, "rt", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            item = "@".join(filter(None, (row["sku"], row.get("location"))))
            sales[item][date.fromisoformat(row["date"])] += float(row["quantity"])
    return sales


def test_every_sku_of_a_gift_wholesaler_is_planned(planner, shared):
    path = shared / "data" / "online_retail.csv.gz"
    planner("import", "demand", path)
    planner("policy", "set", "method=normal")
    planner("run", "--as-of", "2011-12-10")
    plan, sales = planner.plan(), daily_sales(path)
    assert len(plan) == len(sales) == 3798
    window = [date(2011, 12, 9) - timedelta(days) for days in range(90)]
    z = statistics.NormalDist().inv_cdf(0.95)
    for sku, sold in sales.items():
        first = min(sold)
        days = [sold.get(day, 0) for day in window if day >= first]
        mean, deviation = statistics.fmean(days), statistics.stdev(days) if days[1:] else 0
        point = math.ceil(mean * 14 + z * deviation * math.sqrt(14) - 1e-9)
        names = ("demand_days", "avg_daily_demand", "std_daily_demand", "reorder_point")
        assert [plan[sku][name] for name in names] == pytest.approx(
            [len(days), mean, deviation, point]
        )
    spikes = planner.sql("SELECT sku FROM data_problems WHERE problem = 'demand_spike'")
    assert {"23843", "23166"} <= {row["sku"] for row in spikes}


def test_fresh_produce_with_stockouts_is_planned_in_fractions(planner, shared):
    path = shared / "data" / "freshretail.csv.gz"
    planner("import", "demand", path)
    planner("import", "stockouts", shared / "data" / "freshretail_stockouts.csv.gz")
    planner("policy", "set", "rounding=0.1", "lead_time_days=2")
    sales = daily_sales(path)
    planner("run", "--as-of", max(day for sold in sales.values() for day in sold) + timedelta(1))
    plan = planner.plan()
    assert len(plan) == len(sales)
    calibrated = [row for row in plan.values() if row["method"] == "calibrated"]
    assert len(calibrated) > 0.9 * len(plan)
    assert all(round(row["reorder_point"], 1) == row["reorder_point"] for row in calibrated)
    assert statistics.fmean(row["reorder_point"] % 1 > 0 for row in calibrated) > 0.8
    cover = [row["reorder_point"] / (2 * row["avg_daily_demand"]) for row in calibrated]
    low, *_, high = statistics.quantiles(cover, n=20)
    assert 1 < low < high < 4


@pytest.mark.parametrize(
    "check",
    [
        "service m5_tiny --require coverage=0.935:0.965 loss_ratio=0:0.66",
        "ahead hospital --period month --cover 2 --step 2 --runs 11 "
        "--require coverage=0.935:0.98 worst_coverage=0.88:1 loss_ratio=0:0.88",
    ],
    ids=lambda check: check.split()[1],
)
def test_the_calibrated_method_delivers_its_service_level_on_sales_not_yet_seen(
    shared, embedded_planner, check, monkeypatch
):
    script, data, *arguments = check.split()
    harness = load("harness", shared, monkeypatch)
    monkeypatch.setenv("PLANNER_COMMAND", shlex.join(COMMAND))  # which it only looks for
    monkeypatch.setattr(harness.Planner, "attempt", InProcess(embedded_planner).attempt)
    monkeypatch.setattr(sys, "argv", [script, str(shared / f"data/{data}.csv.gz"), *arguments])
    assert load(script, shared, monkeypatch).main() == 0
