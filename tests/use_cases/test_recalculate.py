"""Runs: their dates, their history, and what readers see meanwhile."""

import csv
import io
from datetime import UTC, datetime, timedelta

import pytest

from planner.config import Config
from planner.use_cases.planning import recalculate
from tests.catalogues import AS_OF, ago, load_sales, load_shop, run


def history(planner):
    return [row["as_of"] for row in planner.sql("SELECT as_of FROM plan_history ORDER BY 1")]


def test_history_has_one_row_for_each_date_and_is_kept_for_a_set_time(planner):
    load_sales(planner, A=[1] * 30)
    planner.env["PLANNER_KEEP_PLAN_DAYS"] = "3"
    for days in (3, 2, 2, 1):
        planner("run", "--as-of", ago(days))
    assert history(planner) == [ago(3), ago(2), ago(1)]
    run(planner)
    assert history(planner) == [ago(2), ago(1), AS_OF]
    assert planner.sql("SELECT count(*) FROM item_plans") == [{"count": 3}]


@pytest.mark.parametrize("factor", [2, ""], ids=["given", "learned"])
def test_progress_ends_at_its_total(planner, database, factor):
    load_sales(planner, A=[1] * 30)
    planner.load("events", "name,start_date,end_date,factor", [("Sale", ago(9), ago(7), factor)])
    seen = []
    recalculate.recalculate(database, Config(), AS_OF, progress=lambda *step: seen.append(step))
    assert seen == [(done + 1, len(seen)) for done in range(len(seen))]


def test_a_date_before_the_plans_or_after_tomorrow_needs_a_dry_run(planner):
    load_sales(planner, A=[1] * 30)
    run(planner)
    for day in (ago(1), datetime.now(UTC).date() + timedelta(3)):
        assert "--dry-run" in planner.refusal("run", "--as-of", day)
        assert "Nothing was stored" in planner("run", "--as-of", day, "--dry-run").err
    assert history(planner) == [AS_OF]
    assert len(planner.sql("SELECT * FROM runs")) == 1


def test_a_dry_run_prints_the_plan_that_a_run_stores(planner):
    load_shop(planner)
    dry = planner("run", "--as-of", AS_OF, "--dry-run", "--format", "csv").out
    stored = run(planner)
    assert dry == planner("plan", "--format", "csv").out
    assert next(csv.reader(io.StringIO(dry))) == list(stored["S1"])


def test_readers_see_the_old_plan_until_the_commit_and_after_a_failure(planner, monkeypatch):
    load_shop(planner, items=5)
    before, alerts = run(planner), planner.sql("SELECT * FROM reorder_alerts ORDER BY id")
    publish, seen = recalculate.plan_published, []

    def publish_then_fail(connection, run_id):
        publish(connection, run_id)
        seen.append(planner.plan())
        raise MemoryError("no room")

    monkeypatch.setattr(recalculate, "plan_published", publish_then_fail)
    with pytest.raises(MemoryError):
        run(planner, "lead_time_days=99")
    assert seen == [before] == [planner.plan()]
    assert planner.sql("SELECT * FROM reorder_alerts ORDER BY id") == alerts
    assert planner.sql("SELECT status, error FROM runs ORDER BY id DESC LIMIT 1") == [
        {"status": "failed", "error": "MemoryError: no room"}
    ]
    assert planner.sql("SELECT count(*) FROM item_plans") == [{"count": 5}]
