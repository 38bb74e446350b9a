"""The command, the API and the page."""

import json

import fastexcel
import pytest

from tests.scoring.store import feb
from tests.web.conftest import web

__all__ = ["web"]

HOSTILE = "=<b>Smith</b> & 'Sons'"


@pytest.fixture
def scored(store):
    """A lacks 70 of 280 units in February, and sells all 10 on 1 March."""
    store.stock("A", supplier=HOSTILE)
    store.stock("B")
    store.run_out("A", feb(10), feb(16))
    for sku in "AB":
        store.sell(sku, 10, feb(29), feb(29))
    store.count("A", 1000, feb(29))
    store.run(1, 30)
    return store.planner


def test_before_any_run_the_scorecard_says_how_it_begins(planner, web):
    assert "begins with the next run" in planner("scorecard").err
    assert json.loads(planner("scorecard", "--year", "--format", "json").out) == []
    assert "There is nothing to set up" in web.read("/scorecard")
    assert web.viewer.get("/api/v1/scorecard").json() == {"items": [], "next": None}


def test_the_command_gives_the_views_rows_and_a_year_from_sums(scored, tmp_path):
    lines = [" ".join(line.split()) for line in scored("scorecard").out.splitlines()]
    assert {"2026-02 87.5% 7 70 350", "2026-03 so far 100.0% 0 0 0"} <= set(lines)
    rows = json.loads(scored("scorecard", "--format", "json").out)
    assert list(rows[0]) == list(scored.sql("SELECT * FROM scorecard")[0])

    asked = "--by", "supplier", "--name", HOSTILE.upper(), "--year", "--format", "json"
    [year] = json.loads(scored("scorecard", *asked).out)
    assert (year["name"], year["stock_value"]) == (HOSTILE, 1500)
    assert year["fill_rate"] == pytest.approx(220 / 290)
    assert year["turns"] == pytest.approx(365 * 440 / (28 * 1000 + 1 * 2000))

    scored("scorecard", "--by", "supplier", "--month", "2026-02", "--output", tmp_path / "s.xlsx")
    sheet = fastexcel.read_excel(tmp_path / "s.xlsx").load_sheet(0).to_polars()
    assert sheet.select("Supplier", "Demand served").drop_nulls().rows() == [
        (HOSTILE, 0.75),
        ("Acme", 1),
    ]
    assert f"'{HOSTILE}" in scored("scorecard", "--by", "supplier", "--format", "csv").out

    assert "YYYY-MM" in scored.refusal("scorecard", "--month", "2026-13")
    assert "no run was made" in scored.refusal("scorecard", "--month", "2025-01")
    assert '"Nobody"' in scored.refusal("scorecard", "--by", "supplier", "--name", "Nobody")
    assert "needs a grouping" in scored.refusal("scorecard", "--name", "Acme")


def test_the_page_and_the_api_give_the_same_figures(scored, web):
    page = web.read("/scorecard")
    assert "February 2026 Demand served 87.5%" in page
    assert "Stockout days Feb 2026 7 Mar 2026 so far 0" in page
    one = {"by": "supplier", "name": HOSTILE, "month": "2026-02-01"}
    assert "Demand served 75.0%" in web.read("/scorecard", **one)
    assert "<b>" not in web.viewer.get("/scorecard", params=one).text
    assert "No category" in web.read("/scorecard", by="category", name="", month="")
    assert web.viewer.get("/scorecard.xlsx?by=class").content.startswith(b"PK")

    [row] = web.viewer.get("/api/v1/scorecard", params=one).json()["items"]
    assert (row["fill_rate"], row["advice_ordered"]) == (0.75, None)
    first = web.viewer.get("/api/v1/scorecard?limit=1").json()
    assert web.viewer.get(first["next"]).json()["items"][0]["month"] == "2026-02-01"
