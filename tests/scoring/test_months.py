"""The life of a month: its runs, its corrections, and what is left of it."""

from datetime import date

import pytest

from planner.scoring import calendar
from tests.scoring.store import feb

MARCH = date(2026, 3, 1)


def test_stock_is_a_mean_over_run_dates_and_a_second_run_replaces_the_first(store):
    store.stock("A")
    store.sell("A", 99, feb(0), feb(0))
    store.count("A", 7777, feb(1), feb(1))
    store.run(1)
    store.sell("A", 10, feb(0), feb(0))
    store.count("A", 2000, feb(1), feb(1))  # 200 more than 180 days' sales
    store.run(1, 15, 29)
    store.has(stock_value=2500, excess_value=200, turns=20 * 365 / 2500, forecast_error=0)


def test_groups_add_up_to_the_whole_even_when_an_item_moves_between_them(store):
    store.stock("A", category="Tools")
    store.stock("B", category="TOOLS", supplier="Bolt")
    store.describe("retired", active=False, supplier="")
    store.count("retired", 50)
    store.run_out("B", feb(10), feb(12))
    store.run(1)
    store.describe("A", supplier="Bolt")
    store.run(15, 29)
    sums = store.planner.sql(
        """SELECT count(*), sum(items) AS items, sum(stock_value) AS stock, sum(lost_sales) AS lost
        FROM scorecard WHERE month = %s GROUP BY grouped_by ORDER BY grouped_by""",
        [feb(1)],
    )
    assert [tuple(row.values()) for row in sums] == [(n, 3, 2100, 150) for n in (1, 2, 2, 3)]


def test_corrections_count_until_the_next_month_ends_and_the_record_outlives_plans(store):
    store.planner.env["PLANNER_KEEP_PLAN_DAYS"] = "1"
    store.stock("A")
    store.run(1, 29)
    store.planner.load("demand", "sku,date,quantity", [("A", feb(5), 80)])
    store.run(30)
    store.has(sold_units=350, forecast_bias=-0.2)
    store.planner("undo", store.planner.sql("SELECT max(id) FROM imports")[0]["max"])
    store.run(60)
    store.has(sold_units=280, forecast_bias=0, state="final")

    store.sell("A", 1)
    store.run(61)
    store.has(sold_units=280, state="final")
    assert store.planner.sql("SELECT min(month) FROM scorecard_items") == [{"min": MARCH}]


def test_a_month_waits_for_a_late_feed_and_one_with_no_run_has_no_row(store):
    store.stock("A")
    store.planner.sql("DELETE FROM demand_observations WHERE day > %s", [feb(20)])
    store.run(1, 62)
    store.has(state="so far", sold_units=200, turns=20 * 365 / 1000)
    store.sell("A", last=feb(62))
    store.run(63)
    store.has(state="final", sold_units=280)
    assert store.planner.sql("SELECT * FROM scorecard WHERE month = %s", [MARCH]) == []


def test_a_large_catalogue_is_scored_weekly_from_all_its_runs(store, monkeypatch):
    monkeypatch.setattr(calendar, "SMALL_CATALOGUE", 0)
    store.stock("A")
    store.count("A", 800, feb(4), feb(4))
    store.run(2, 4)
    store.has(sales_until=feb(1), stock_value=1000)
    store.run(9)
    store.has(sales_until=feb(8), stock_value=1200)


@pytest.mark.parametrize(
    ("last", "day", "due"), [(9, 15, False), (9, 16, True), (9, 9, True), (28, 29, True)]
)
def test_a_large_catalogue_is_also_scored_when_a_month_begins_or_a_run_is_repeated(last, day, due):
    assert calendar.is_due(feb(day), feb(last), items=100_000) is due
