"""`planner backtest`."""

import json

import numpy as np
import pytest

from tests.catalogues import AS_OF, ago, load_sales, load_shop, lumpy_sales, printed

MIN_MAX = ("policy", "set", "method=min_max", "lead_time_days=5")
OUTCOMES = "fill_rate value_fill_rate in_time stock_value unsold_value unsold_share".split()


def outcomes(row):
    return {name: row[name] for name in OUTCOMES}


def load_at(planner, **series):
    """Keywords are SKU_location, and each series ends yesterday."""
    planner.load("demand", "sku,location,date,quantity", [
        (*name.split("_"), ago(len(days) - day), units)
        for name, days in series.items()
        for day, units in enumerate(days)
        if units
    ])  # fmt: skip


def test_a_backtest_of_steady_demand_agrees_with_hand_arithmetic(planner):
    planner.load("skus", "sku,unit_cost,lead_time_days", [("A", 2, 5)])
    load_sales(planner, A=[10] * 200)
    planner("policy", "set", "method=min_max", "min_level=30", "order_cover_days=12")
    rows = {row["method"]: row for row in printed(planner, "backtest", "--weeks", 8)}
    # Ordering 120 at 30 units leaves 2 days in every 14 without stock, and ends days on 110 to 0.
    short = rows["current settings"]
    assert (short["coverage"], short["fill_rate"]) == (0, round(12 / 14, 4))
    assert short["stock_value"] == round(2 * sum(range(0, 120, 10)) / 14, 2)
    assert (short["in_time"], rows["normal"]["in_time"]) == (0, 1)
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


def test_an_item_joins_the_replay_once_it_is_28_days_old(planner):
    planner.load("skus", "sku,unit_cost,lead_time_days", [("OLD", 0.000001, 5), ("YOUNG", 1, 5)])
    load_sales(planner, OLD=[10] * 400, YOUNG=[10] * 98)
    planner("policy", "set", "method=min_max", "min_level=50", "order_cover_days=14")
    planner("policy", "set", "--sku", "YOUNG", "min_level=30", "order_cover_days=12")
    row = printed(planner, "backtest", "--weeks", 20)[0]
    # It joins 70 days before the end, and counts for the last 42, of which it is out on 6.
    assert row["fill_rate"] == round(1 - 6 / (112 + 42), 4)
    assert row["stock_value"] == round(3 * sum(range(0, 120, 10)) / 112, 2)


def test_what_was_bought_for_sales_that_stopped_is_unsold(planner):
    planner.load("skus", "sku,unit_cost", [("FAD", 3), ("FREE", 0)])
    load_sales(planner, FAD=[10] * 175 + [0] * 105, FREE=[1] * 280)
    planner(*MIN_MAX, "min_level=50", "max_level=190")
    row = printed(planner, "backtest", "--weeks", 20)[0]
    # It starts with 190, orders 140 on days 14 and 28, and sells 350 by day 35. So 120 are left.
    assert (row["unsold_value"], row["unsold_share"]) == (3 * 120, round(120 / 280, 4))


def test_every_outcome_agrees_with_a_stock_book_kept_by_hand(planner):
    days, lead, low, high = 126, 10, 15, 60
    demand = {sku: [1, *sold] for sku, sold in lumpy_sales(12, 2 * days).items()}
    demand["FAD"] = [4] * (days + 20) + [0] * (days - 20)
    costs = {sku: 1 + number for number, sku in enumerate(demand)}
    planner.load("skus", "sku,unit_cost", costs.items())
    load_sales(planner, **demand)
    planner(*MIN_MAX, f"min_level={low}", f"max_level={high}")
    planner("policy", "set", f"lead_time_days={lead}", "review_days=7")

    book, deliveries, purchases = [], [], []
    for sku, cost in costs.items():
        asked, sold, orders, shelf = demand[sku][-days:], [], {}, high
        for day in range(days):
            position = shelf + sum(units for at, units in orders.items() if at + lead >= day)
            if day % 7 == 0 and position <= low:
                orders[day] = high - position
            shelf += orders.get(day - lead, 0)
            sold.append(min(shelf, asked[day]))
            shelf -= sold[day]
            book += [(asked[day], sold[day], shelf, cost)] * (day >= 28)
        for day, units in orders.items():
            if 28 <= day + lead < days:
                deliveries.append(sold[day : day + lead] == asked[day : day + lead])
            if day + lead + 90 <= days:
                left = min(max(high - sum(sold[day : day + lead + 90]), 0), units)
                purchases.append((units * cost, left * cost))
    asked, sold, shelf, cost = np.array(book).T
    spent, unsold = np.sum(purchases, axis=0)
    expected = {
        "fill_rate": sold.sum() / asked.sum(),
        "value_fill_rate": sold @ cost / (asked @ cost),
        "in_time": np.mean(deliveries),
        "stock_value": round(shelf @ cost / (days - 28), 2),
        "unsold_value": unsold,
        "unsold_share": unsold / spent,
    }
    assert all(0 < expected[share] < 1 for share in ("fill_rate", "in_time", "unsold_share"))
    row = printed(planner, "backtest", "--weeks", days // 7)[0]
    assert outcomes(row) == pytest.approx(expected, abs=1e-4)


def test_kits_and_replaced_skus_sell_from_the_shelf_of_the_part(planner):
    planner.load("kits", "kit,component,quantity", [("SET", "NEW", 3)])
    planner.load("skus", "sku,unit_cost,replaced_by", [("OLD", 9, "NEW"), ("NEW", 2, "")])
    load_sales(planner, SET=[2] * 120, OLD=[4] * 100 + [0] * 20, NEW=[4] * 20)
    planner(*MIN_MAX, "min_level=30", "max_level=150")
    row = printed(planner, "backtest", "--weeks", 8)[0]
    # Together they take 10 a day, as in the first case.
    assert (row["fill_rate"], row["in_time"]) == (round(12 / 14, 4), 0)
    assert row["stock_value"] == round(2 * sum(range(0, 120, 10)) / 14, 2)


@pytest.mark.parametrize(("hub_level", "lead", "served"), [(5000, 5, 1), (0, 60, 0)])
def test_a_shop_gets_only_what_its_hub_has(planner, hub_level, lead, served):
    planner.load("locations", "location,supplied_from,transit_days", [("north", "hub", 2)])
    load_at(planner, A_north=[10] * 120)
    planner(*MIN_MAX, "min_level=20", "max_level=90")
    at_the_hub = f"min_level={hub_level}", f"max_level={hub_level}", f"lead_time_days={lead}"
    planner("policy", "set", "--location", "hub", *at_the_hub)
    row = printed(planner, "backtest", "--weeks", 8)[0]
    assert row["fill_rate"] == served
    if served:  # The two own the hub's level, less the 5 days on order and the day's sales.
        assert row["in_time"] == 1
        assert row["stock_value"] == pytest.approx(5000 - 5 * 10 - 10, abs=35)


def test_the_stock_that_a_long_lead_time_starts_with_is_not_scored(planner):
    load_sales(planner, A=[10] * 260)
    planner(*MIN_MAX, "min_level=700", "max_level=840")
    planner("policy", "set", "lead_time_days=70")
    row = printed(planner, "backtest", "--weeks", 18)[0]
    # From day 70 on, days end on 130 down to 0. Before, the shelf held up to 830.
    assert (row["fill_rate"], row["stock_value"]) == (1, 65)


def test_a_backtest_says_what_it_lacks(planner):
    planner.load("skus", "sku,unit_cost,lead_time_days", [("A", 2, 5), ("B", "", 5), ("C", 2, 90)])
    load_sales(planner, A=[10] * 120, B=[10] * 120, C=[20] * 120)
    done = planner("backtest", "--weeks", 8, "--as-of", AS_OF, "--format", "csv")
    assert "leave out 50% of demand" in done.err
    assert "the missing cost of 1 item." in done.err
    assert "what is left unsold is not known" in done.err
    assert "too small to recommend a setting.\n  It covers 8 weeks" in done.err
    assert "policy set" not in done.err
    assert done.out.startswith(
        "method,service_asked,coverage,fill_rate,stock_value,forecast_error,bias,annual_total_cost,"
    )


def test_the_recommended_command_gives_the_recommended_row(planner):
    load_shop(planner, items=40, days=170)
    planner("policy", "set", "method=days_of_demand", "safety_days=0", "order_cover_days=7")
    planner("policy", "set", "--sku", "S1", "service_level=0.6")
    done = planner("backtest", "--as-of", AS_OF, "--format", "json")
    (recommended,) = (row for row in json.loads(done.out) if row["recommended"])
    assert done.err.endswith(f" policy set {recommended['policy']}\n")
    planner("policy", "set", *recommended["policy"].split())
    assert outcomes(printed(planner, "backtest")[0]) == outcomes(recommended)
