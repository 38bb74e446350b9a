"""Each formula against hand arithmetic."""

import json
import subprocess
import sys

import pytest

from tests.driver import Planner

ITEM = "--avg-demand 40 --lead-time 9"


@pytest.fixture
def calc(tmp_path):
    yield Planner(tmp_path)
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (f"days_of_demand {ITEM} --safety-days 3", {"safety_stock": 120, "order_up_to": 1680}),
        (
            f"min_max {ITEM} --min-level 300 --max-level 500",
            {"safety_stock": 0, "reorder_point": 300},
        ),
        (
            f"max_average {ITEM} --max-demand 50 --max-lead-time 12 --review-days 1",
            {"safety_stock": 250},
        ),
        (
            f"normal {ITEM} --std-demand 10",
            {"raw_safety_stock": 1.644854 * 30, "reorder_point": 410},
        ),
        (
            f"normal {ITEM} --std-demand 10 --review-days 7 --service-level 99%",
            {"safety_stock": 94},
        ),
        (
            f"normal_lead_time {ITEM} --std-demand 10 --std-lead-time 1 --unit-cost 8",
            {
                "raw_safety_stock": 1.644854 * 50,
                "safety_stock_value": 664,
                "annual_carrying_cost": 166,
            },
        ),
        (f"fixed {ITEM} --safety-stock 0.21 --rounding 0.1", {"reorder_point": 360.3}),
        ("eoq --avg-demand 10 --order-cost 73 --unit-cost 16", {"economic_order_quantity": 365}),
        ("turnover --cost-of-sales 500 --stock-value 100", {"turnover": 5, "days_of_stock": 73}),
        ("stockout-cost --avg-demand 40 --days-out 2 --unit-margin 1.5", {"stockout_cost": 120}),
    ],
)
def test_formula(calc, arguments, expected):
    rows = json.loads(calc("calc", *arguments.split(), "--format", "json").out)
    values = {row["figure"]: row["value"] for row in rows}
    assert {name: values[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (f"guess {ITEM}", "normal_lead_time"),
        (f"normal {ITEM}", "--std-demand"),
        (f"normal {ITEM} --std-demand nan", "--std-demand"),
        (f"normal {ITEM} --std-demand -1", "--std-demand"),
        (f"normal {ITEM} --std-demand 1 --service-level 95", "service_level"),
        (f"max_average {ITEM} --max-demand 39 --max-lead-time 9", "--max-demand"),
        ("eoq --avg-demand 1 --order-cost 1 --unit-cost 0", "--unit-cost"),
        ("turnover --cost-of-sales 1 --stock-value 0", "--stock-value"),
    ],
)
def test_figures_that_make_no_sense_are_refused(calc, arguments, named):
    assert named in calc.refusal("calc", *arguments.split())


@pytest.mark.parametrize("arguments", ["--help", f"calc days_of_demand {ITEM}"])
def test_no_database_library_is_loaded(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "planner", *arguments.split()]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "planner.cli.main" in loaded
    assert not [name for name in ("psycopg", "sqlalchemy", "alembic", "fastapi") if name in loaded]
