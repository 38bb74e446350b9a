"""Events and forecasts: what a second load does, and listing and removing them."""

import json

import pytest

from tests.catalogues import ago, load_sales, run

EVENT = "name,sku,category,start_date,end_date,factor"
SALE = ("Sale", "A", "", "2026-03-05", "2026-03-09", 3)


def listed(planner, kind, *only):
    rows = json.loads(planner("list", kind, *only, "--format", "json").out)
    return [tuple(value for value in row.values() if value is not None) for row in rows]


def test_an_event_that_has_moved_replaces_its_old_self_and_no_other(planner):
    others = [("Sale", "", "Toys", *SALE[3:]), ("Sale", "A", "", "2026-04-01", "2026-04-02", "")]
    assert "3 added" in planner.load("events", EVENT, [SALE, SALE, *others]).err
    assert "3 unchanged" in planner.load("events", EVENT, [SALE, *others]).err
    moved = ("SALE", "a", "", "2026-03-07", "2026-03-11", 2)
    assert "1 added, 1 removed" in planner.load("events", EVENT, [moved]).err
    assert "1 changed" in planner.load("events", EVENT, [(*moved[:-1], 4)]).err
    assert listed(planner, "events", "sku=A", "start_date=2026-03-07") == [
        ("SALE", "A", "2026-03-07", "2026-03-11", 4)
    ]
    assert "2 removed" in planner.load("events", EVENT, [others[0]], "--replace").err


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ((*SALE[:3], "2026-03-09", "2026-03-05", 1), "end_date 2026-03-05 is before start_date"),
        ((*SALE[:5], -1), 'factor "-1"'),
        ((*SALE[:5], 2), 'factor "2" contradicts line 2'),
        (("", *SALE[1:]), "name is blank"),
    ],
)
def test_a_bad_event_refuses_its_file(planner, row, cause):
    said = planner.refusal("import", "events", planner.write("events.csv", EVENT, [SALE, row]))
    assert f"line 3: {cause}" in said
    assert listed(planner, "events") == []


def test_an_event_that_touches_nothing_is_pointed_out(planner):
    load_sales(planner, A=[1])
    said = planner.load("events", EVENT, [SALE, ("Typo", "", "Tyos", *SALE[3:])]).err
    assert 'scope of 1 event: "Typo"' in said


def test_a_newer_forecast_replaces_what_it_overlaps_unless_that_is_longer(planner):
    def load(period, *rows):
        planner.load("forecasts", "sku,date,quantity", rows, "--period", period)

    load("day", ("A", "2026-03-03", 99))
    planner.load("forecasts", "sku,2026-03,2026-04", [("A", 310, 0)], "--period", "month")
    load("week", ("A", "2026-03-02", 700))
    load("week", ("A", "2026-03-04", 100), ("A", "2026-03-04", 40))
    assert listed(planner, "forecasts") == [
        ("A", "main", "2026-03-01", "month", 310),
        ("A", "main", "2026-03-04", "week", 140),
        ("A", "main", "2026-04-01", "month", 0),
    ]
    run(planner)
    weeks = planner.sql("SELECT * FROM forecast ORDER BY week_start")
    assert [week["quantity"] for week in weeks] == [120, 90, 70, 70, 20] + [0] * 48
    assert (weeks[0]["week_start"], weeks[-1]["week_start"]) == (ago(0), ago(-364))


def test_rows_are_removed_by_the_words_that_list_them(planner):
    planner.load("events", EVENT, [SALE, ("Sale", "", "", *SALE[3:]), ("Fair", *SALE[1:])])
    assert "Say which events" in planner.refusal("remove", "events")
    assert "No stored events match" in planner.refusal("remove", "events", "name=Sail")
    assert "cannot be chosen by" in planner.refusal("remove", "events", "colour=red")
    assert "not a date" in planner.refusal("list", "events", "start_date=soon")
    assert "Choose from skus" in planner.refusal("remove", "demand", "--all")
    assert "Removed 1 row" in planner("remove", "events", "name=sale", "sku=").err
    assert [row[:2] for row in listed(planner, "events")] == [("Fair", "A"), ("Sale", "A")]
    assert "Removed 2 rows" in planner("remove", "events", "--all").err


def test_the_rows_of_a_sku_and_supplier_replace_its_whole_price_list(planner):
    header = "sku,supplier,unit_cost,min_order_quantity"
    planner.load("offers", header, [("A", "X", 2, 0), ("A", "X", 1, 50), ("A", "Y", 3, "")])
    assert (
        "1 added, 1 unchanged, 1 removed"
        in planner.load("offers", header, [("A", "X", 2, ""), ("A", "X", 1, 80)]).err
    )
    left = [("A", "X", 2, True), ("A", "X", 80, 1, True), ("A", "Y", 3, True)]
    assert listed(planner, "offers") == left
    planner("remove", "offers", "min_order_quantity=80")
    assert len(listed(planner, "offers")) == 2


def test_a_suppliers_terms_keep_the_columns_that_a_file_lacks(planner):
    planner.load(
        "suppliers", "Vendor,Order days,Minimum order", [("X", "thursday & Mon", "$1,000.50")]
    )
    planner.load("suppliers", "supplier,email", [("x", "a@example.com")])
    assert listed(planner, "suppliers") == [("X", "Mon Thu", 1000.5, "a@example.com")]
    path = planner.write("terms.csv", "supplier,order_days", [("X", "weekly")])
    assert "is not a list of weekdays" in planner.refusal("import", "suppliers", path)
