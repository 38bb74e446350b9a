"""A file of the right kind that is still likely to be the wrong one."""

import os
import pty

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
        (counted(90, OURS[:1]), ["--replace"], "has 1 item, and sets 11 others to zero"),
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


@pytest.mark.parametrize(
    ("answer", "flags", "cost"), [("", [], 4), ("y", [], 400), ("", ["--yes"], 400)]
)
def test_a_terminal_asks_first(loaded, answer, flags, cost):
    kind, header, rows = costed(400)
    ours, theirs = pty.openpty()
    os.write(ours, f"{answer}\n".encode())
    file = loaded.write("costs.csv", header, rows)
    status = loaded.start("import", kind, file, *flags, stdin=theirs, stderr=theirs).wait()
    shown = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert ("all the same? [y/N]" in shown) == (not flags)
    assert (status == 0) == (cost == 400)
    assert loaded.sql("SELECT DISTINCT unit_cost FROM skus") == [{"unit_cost": cost}]


def test_a_file_names_the_events_that_it_replaces(planner):
    header = "name,start_date,end_date"
    planner.load("events", header, [("Sale", "2026-03-01", "2026-03-05")])
    moved = planner.load("events", header, [("sale", "2026-03-04", "2026-03-08")], "--dry-run")
    assert '1 overlapping event of the same name: "Sale of 2026-03-01"' in moved.err


@pytest.mark.parametrize("typed", ["North.", "\uff2e\uff4f\uff52\uff54\uff48"])
def test_a_new_code_that_looks_like_another_is_named(planner, typed):
    rows = [("A", "North", 1), ("B", typed, 1), ("C", "St. Ives.", 1)]
    told = planner.load("stock", "sku,location,on_hand", rows).err
    assert f'These look alike, but are two locations: "{typed}" and "North".' in told
