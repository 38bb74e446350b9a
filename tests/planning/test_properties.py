"""Rules that hold for any catalogue, tried on random ones."""

import random
from fractions import Fraction

import pytest

from planner.compute import chunk_store
from planner.db.copying import packed
from planner.db.running import families
from tests.catalogues import ago, load_sales, load_shop, lumpy_sales, run, sales
from tests.planning import reference

FORMULAS = ["days_of_demand", "min_max", "max_average", "normal", "normal_lead_time", "fixed"]
MEASURES = ["cycle", "fill_rate", "pooled_fill_rate"]


def random_item(rng):
    step = rng.choice([1, 1, Fraction(1, 10)])
    item = reference.Item(
        {
            "method": rng.choice(FORMULAS),
            "service_level": rng.choice([0.3, 0.9, 0.99]),
            "window_days": rng.choice([1, 5, 30, 90, 400]),
            "history_days": rng.choice([20, 365, 500]),
            "review_days": rng.choice([0, 0, 7]),
            "min_level": rng.randrange(60),
            "safety_stock": rng.randrange(20),
            "rounding": step,
        },
        quoted=rng.choice([None, 0, 9]),
        pack=rng.choice([None, 6]),
        minimum=rng.choice([None, 25]),
    )
    first = -rng.choice([3, 40, 200, 1200])
    last = rng.choice([3, 3, first // 2])

    def days(*counts):
        return [rng.randint(first - 10, last) for _ in range(rng.choice(counts))]

    item.demand = {day: rng.randint(-3, 20) * step for day in days(0, 3, 30, 150)}
    item.left_out = set(days(0, 0, 30))
    item.figures = {
        day: (rng.choice([0, 0, -4, -9, 30, 400]) * step, *rng.choices([0, 0, 0, 5, 70], k=2))
        for day in days(0, 1, 2, 9)
    }
    for placed in days(0, 1, 3, 8):
        counts = [day for day in item.figures if 0 <= day - placed < 60]
        for _ in range(rng.choice([1, 1, 2])):
            due = rng.choice([None, placed + rng.randrange(40)])
            received = rng.choice([None, placed + rng.randrange(40), *counts[:1]])
            units = rng.randint(1, 90) * rng.choice([1, 1, 1, 1, -1]) * step
            item.orders.append((f"P{placed}", placed, due, received, units))
    return item


def load(planner, items):
    def cell(value):
        return float(value) if isinstance(value, Fraction) else value

    def on(day):
        return None if day is None else ago(-day)

    def put(kind, header, rows_of):
        rows = [(sku, *map(cell, row)) for sku, item in items.items() for row in rows_of(item)]
        planner.load(kind, f"sku,{header}", rows)

    put(
        "skus",
        "lead_time_days,pack_size,min_order_quantity",
        lambda i: [(i.quoted, i.pack, i.minimum)],
    )
    put("policies", ",".join(items["I0"].settings), lambda i: [i.settings.values()])
    put("demand", "date,quantity", lambda i: [(on(day), units) for day, units in i.demand.items()])
    put("stockouts", "date", lambda i: [(on(day),) for day in i.left_out if day % 2])
    put("exclusions", "date", lambda i: [(on(day),) for day in i.left_out if not day % 2])
    put(
        "stock",
        "date,on_hand,reserved,incoming",
        lambda i: [(on(day), *f) for day, f in i.figures.items()],
    )
    put(
        "orders",
        "po,order_date,due_date,receipt_date,quantity",
        lambda i: [(po, *map(on, days), units) for po, *days, units in i.orders],
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_plan_equals_that_of_a_second_planner_written_item_by_item(planner, monkeypatch, seed):
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 40_000)
    rng = random.Random(seed)
    items = {f"I{number}": random_item(rng) for number in range(300)}
    load(planner, items)
    plan = run(planner)
    days = [day for item in items.values() for day in item.demand if day < 0]
    for sku, item in items.items():
        expected = reference.plan(item, min(days), max(days))
        expected = {k: float(v) if isinstance(v, Fraction) else v for k, v in expected.items()}
        assert {name: plan[sku][name] for name in expected} == pytest.approx(expected), item
    assert {row["action"] for row in plan.values()} >= {"buy", "expedite", "ok", "unknown"}


@pytest.mark.parametrize(
    "settings",
    [["method=normal"], ["method=normal_lead_time"], *([f"service_measure={m}"] for m in MEASURES)],
    ids=str,
)
def test_a_higher_service_level_never_lowers_the_reorder_point(planner, settings):
    load_shop(planner, items=30)
    planner("policy", "set", "method=calibrated")
    levels = [0.01, 0.5, 0.9, 0.99, 0.999, 0.999999]
    plans = [run(planner, *settings, f"service_level={level}") for level in levels]
    for sku in plans[0]:
        points = [plan[sku]["reorder_point"] for plan in plans]
        assert points == sorted(points)
        assert points[0] < points[-1] or plans[0][sku]["avg_daily_demand"] == 0


def test_loading_twice_changes_nothing(planner):
    rng = random.Random(7)
    items = {f"I{number}": random_item(rng) for number in range(50)}
    load(planner, items)
    once = run(planner)
    load(planner, items)
    assert run(planner) == once


@pytest.mark.parametrize("measure", MEASURES)
def test_neither_row_order_nor_chunks_change_any_figure(planner, new_planner, monkeypatch, measure):
    demand = lumpy_sales(200, 260)  # more days than are sampled
    rows = [row for sku, series in demand.items() for row in sales(sku, series)]
    planner.load("demand", "sku,date,quantity", rows)
    expected = run(planner, f"service_measure={measure}")

    random.Random(1).shuffle(rows)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 33)
    monkeypatch.setattr(packed, "ITEMS_IN_A_BLOCK", 7)
    monkeypatch.setattr(chunk_store, "BYTES_IN_MEMORY", 200_000)
    with new_planner() as other:
        other.load("demand", "sku,date,quantity", rows)
        assert run(other, f"service_measure={measure}") == expected


def test_sales_on_or_after_the_run_date_change_no_figure(planner):
    demand = load_shop(planner)
    before = run(planner)
    later = [row for sku in demand for row in sales(sku, [500, 0, 900, 40], last=-3)]
    planner.load("demand", "sku,date,quantity", later)
    assert run(planner) == before


def test_rows_written_by_sql_count_as_imported_ones_do(planner):
    load_sales(planner, IMPORTED=[3, 0, 5, 8])
    for row in sales(" by-sql ", [3, 0, 5, 8]):
        insert = "INSERT INTO demand_observations (item_id, day, quantity)"
        planner.sql(f"{insert} VALUES (planner.item_id(%s), %s, %s)", row)
    plan = run(planner)
    assert plan["by-sql"] | {"sku": "IMPORTED"} == plan["IMPORTED"]
