"""A file of the right kind that is still likely to be the wrong one."""

import pytest

from tests.alerts.shop import day
from tests.journal.stored import sales

OURS = [f"A{number}" for number in range(12)]


@pytest.fixture
def loaded(planner):
    sales(planner, *((sku, on, 5) for sku in OURS for on in (1, 2, 3)))
    planner.load("stock", "sku,date,on_hand", [(sku, day(-1), 100) for sku in OURS])
    first_costs = planner.load("skus", "sku,unit_cost", [(sku, 4) for sku in OURS])
    assert "Warning" not in first_costs.err
    return planner


def sold(skus, days, quantity):
    rows = [(sku, f"2026-02-0{on}", quantity) for sku in skus for on in days]
    return "demand", "sku,date,quantity", rows


def counted(on_hand, skus=OURS):
    return "stock", "sku,on_hand", [(sku, on_hand) for sku in skus]


def costed(cost):
    return "skus", "sku,unit_cost", [(sku, cost) for sku in OURS]


@pytest.mark.parametrize(
    ("file", "flags", "warning"),
    [
        (sold("XYZ", [4], 1), [], "Of the file's 3 SKUs, none is among the 12 that were stored"),
        (sold(OURS, [1, 2], 900), [], "changes 24 of the 24 stored rows"),
        (sold(OURS[:1], [1, 2, 3], 5), ["--replace"], "removes 33 of the 36 stored rows"),
        (counted(4_000), [], "stock of 100% of the items is over 5 times"),
        (costed(400), [], "doubles or halves 12 stored costs"),
    ],
)
def test_it_is_told_before_loading_and_kept_after(loaded, file, flags, warning):
    assert warning in loaded.load(*file, *flags, "--dry-run").err
    assert "`planner undo 4` takes it back" in loaded.load(*file, *flags).err
    assert warning in loaded.sql("SELECT warnings FROM imports WHERE id = 4")[0]["warnings"]


def test_ordinary_files_draw_none(loaded):
    for file in (
        sold(OURS, [3, 4], 7),  # completes the last day
        sold([*OURS, "N1", "N2", "N3"], [5], 1),
        counted(60),
        costed(4.4),
        ("skus", "sku,unit_cost", [("NEW1", 1), ("NEW2", 1)]),
    ):
        assert "Warning" not in loaded.load(*file).err
