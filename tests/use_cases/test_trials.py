"""`backtest`, `whatif`, and the preview of a policy."""

import json

import pytest

from planner.config import Config
from planner.use_cases.whatif import preview_policy
from tests.catalogues import AS_OF, ago, load_sales, load_shop, run


def printed(planner, *arguments):
    return json.loads(planner(*arguments, "--as-of", AS_OF, "--format", "json").out)


def test_a_backtest_of_steady_demand_agrees_with_hand_arithmetic(planner):
    planner.load("skus", "sku,unit_cost,lead_time_days", [("A", 2, 5)])
    load_sales(planner, A=[10] * 200)
    planner("policy", "set", "method=min_max", "min_level=30", "order_cover_days=12")
    rows = {row["method"]: row for row in printed(planner, "backtest", "--weeks", 8)}
    # Ordering 120 at 30 units leaves 2 days in every 14 without stock, and ends days on 110 to 0.
    short = rows["current settings"]
    assert (short["coverage"], short["fill_rate"]) == (0, round(12 / 14, 4))
    assert short["stock_value"] == round(2 * sum(range(0, 120, 10)) / 14, 2)
    assert rows["min_max"] | {"method": "current settings"} == short
    assert (rows["normal"]["coverage"], rows["normal"]["fill_rate"]) == (1, 1)
    assert planner.sql("SELECT * FROM runs") == []


def test_a_backtest_does_not_look_ahead(planner):
    load_sales(planner, A=[10] * 186 + [1000] * 14)
    rows = printed(planner, "backtest", "--weeks", 8)
    assert {row["coverage"] for row in rows} == {0.75}


def test_a_backtest_scores_the_levels_that_runs_would_have_stored(planner):
    demand = load_shop(planner, items=30, days=150)
    planner("policy", "set", "lead_time_days=7")
    covered = []
    for days in (42, 28, 14):
        planner("run", "--as-of", ago(days))
        covered += [
            sum(demand[sku][-days:][:7]) <= row["reorder_point"]
            for sku, row in planner.plan().items()
            if any(demand[sku][: -days - 27])
        ]
    current = printed(planner, "backtest", "--weeks", 6)[0]
    assert current["coverage"] == round(sum(covered) / len(covered), 4)


@pytest.mark.parametrize(("days", "lead_time"), [(0, 7), (60, 7), (200, 300)])
def test_a_backtest_says_when_history_is_too_short(planner, days, lead_time):
    if days:
        load_sales(planner, A=[1] * days)
    planner("policy", "set", f"lead_time_days={lead_time}")
    assert "too short" in planner.refusal("backtest", "--weeks", 6, "--as-of", AS_OF)


def test_whatif_gives_what_runs_would_and_stores_nothing(planner):
    load_shop(planner, items=30)
    rows = printed(planner, "whatif", "--service-level", "99%", "--lead-time", "20")
    assert planner.sql("SELECT * FROM runs") == []
    changes = [
        "",
        "service_level=0.99",
        "service_level=0.95 lead_time_days=20",
        "service_level=0.99",
    ]
    for row, settings in zip(rows, changes, strict=True):
        plan = run(planner, *settings.split()).values()
        assert row["safety_stock_value"] == sum(item["safety_stock_value"] for item in plan)
        assert row["annual_carrying_cost"] == pytest.approx(row["stock_value"] / 4, abs=0.01)


def test_whatif_can_delay_one_supplier(planner):
    planner.load(
        "skus", "sku,supplier,unit_cost,lead_time_days", [("A", "V", 2, 4), ("B", "W", 2, 4)]
    )
    load_sales(planner, A=[10, 30] * 10, B=[10, 30] * 10)
    planner("policy", "set", "method=max_average")
    rows = printed(
        planner, "whatif", "--supplier", "v", "--lead-time", "+3", "--service-level", 0.9
    )
    assert [row["safety_stock"] for row in rows] == [40, 40, 70, 70]
    assert rows[0]["stock_value"] == 2 * (40 + 20 * 30 / 2)
    assert "No item" in planner.refusal("whatif", "--supplier", "X")
    assert "soon" in planner.refusal("whatif", "--lead-time", "soon")


def test_a_preview_is_what_saving_the_policy_gives(planner, database):
    load_shop(planner, items=30)
    own = ("--sku", "S3", "--location", "main")
    planner("policy", "set", *own, "review_days=30")
    run(planner)
    preview = preview_policy(database, Config(), "s3", "MAIN", {"history_days": 100})
    planner("policy", "unset", *own, "review_days")
    planner("policy", "set", *own, "history_days=100")
    saved = run(planner)["S3"]
    assert {key: preview[key] for key in saved if key in preview}.items() <= saved.items()
