"""The view `changes`, and the removal of what was made by mistake."""

import json

import pytest

from tests.alerts.shop import day
from tests.journal.stored import codes, everything, sales


def changes(planner, *columns, where="true"):
    query = f"SELECT {', '.join(columns)} FROM changes WHERE {where} ORDER BY id, field"
    return [tuple(row.values()) for row in planner.sql(query)]


def test_a_setting_leaves_a_trace_however_it_is_changed(planner):
    planner("policy", "set", "service_level=0.8")
    planner("policy", "set", "service_level=0.8")
    planner.sql("UPDATE policy_settings SET service_level = 0.99")
    planner.load("policies", "category,safety_days", [("Tools", 3)])
    planner("undo")
    columns = "via import_id undone_import_id category field old_value new_value".split()
    assert changes(planner, *columns) == [
        ("command", None, None, None, "service_level", None, "0.8"),
        ("sql", None, None, None, "service_level", "0.8", "0.99"),
        ("command", 1, None, "Tools", "safety_days", None, "3"),
        ("command", None, 1, "Tools", "safety_days", "3", None),
    ]
    [latest] = json.loads(planner("changes", "--limit=1", "--format=json").out)
    assert (latest["what"], latest["change"]) == ("setting", "removed")


def test_events_exclusions_terms_and_costs_show_in_codes(planner):
    planner.load("skus", "sku,supplier,unit_cost", [("A", "Acme", 2)])
    planner.load("skus", "sku,supplier,unit_cost", [("A", "Bolt", 2.5)])
    planner.load("exclusions", "sku,location,date", [("A", "north", "2026-02-01")])
    planner.load("suppliers", "supplier,min_order_value", [("Acme", 100)])
    planner.sql("""
        INSERT INTO events (name, start_date, end_date, factor)
        VALUES ('Sale', '2026-03-01', '2026-03-02', 2)
    """)
    planner.sql("UPDATE events SET factor = 3")
    columns = "what sku location supplier name field old_value new_value".split()
    assert changes(planner, *columns, where="field !~ '_date'") == [
        ("sku", "A", None, None, None, "supplier", "Acme", "Bolt"),
        ("sku", "A", None, None, None, "unit_cost", "2", "2.5"),
        ("exclusion", "A", "north", None, "2026-02-01", "day", None, "2026-02-01"),
        ("term", None, None, "Acme", None, "min_order_value", None, "100"),
        ("event", None, None, None, "Sale", "factor", None, "2"),
        ("event", None, None, None, "Sale", "factor", "2", "3"),
    ]


def test_an_orders_line_shows_as_it_was_and_as_it_is(planner):
    header = "po,sku,supplier,order_date,due_date,quantity"
    for quantity in (10, 12):
        planner.load("orders", header, [("P1", "A", "Acme", day(-5), day(5), quantity)])
    planner("order", "receive", "P1", "--set", "A=4")
    due = f"open, due {day(5)}"
    assert changes(planner, "name", "sku", "old_value", "new_value") == [
        ("P1", "A", f"10 {due}", f"12 {due}"),
        ("P1", "A", f"12 {due}", f"4 received on {day(0)}; 8 {due}"),
    ]


def test_a_token_shows_without_its_secret(planner):
    planner("token", "create", "erp", "--role", "buyer")
    [stored] = planner.sql("SELECT secret_hash FROM tokens")
    planner("token", "revoke", "erp")
    assert changes(planner, "what", "name", "field", "old_value", "new_value") == [
        ("token", "erp", "role", None, "buyer"),
        ("token", "erp", "role", "buyer", None),
    ]
    assert stored["secret_hash"] not in str(planner.sql("SELECT * FROM journal_rows"))


def test_a_role_that_may_write_a_table_needs_no_right_to_the_journal(planner):
    sales(planner, ("A", 1, 1))
    role = planner.sql("SELECT current_database() AS name")[0]["name"]
    planner.sql(f"""
        CREATE ROLE {role}; GRANT USAGE ON SCHEMA planner TO {role};
        GRANT ALL ON skus, items, demand_observations TO {role};
        SET SESSION AUTHORIZATION {role};
        UPDATE planner.skus SET unit_cost = 3; UPDATE planner.demand_observations SET quantity = 2
    """)
    assert changes(planner, "changed_by", "new_value") == [(role, "3")]
    assert f"in SQL, by {role}" in planner.refusal("undo")


@pytest.fixture
def linked(shop, planner):
    """X, at main and north, is in every kind of file."""
    shop.stock({"A": 1, "X": 1})
    for kind, header, row in [
        ("demand", "sku,location,date,quantity,order_number", ("X", "north", day(-2), 5, "S1")),
        ("skus", "sku,replaced_by,conversion_factor", ("OLD", "X", 2)),
        ("kits", "kit,component,quantity", ("K", "X", 2)),
        ("locations", "location,supplied_from,transit_days", ("north", "main", 2)),
        ("offers", "sku,supplier,unit_cost", ("X", "Acme", 2)),
        ("events", "name,sku,location,start_date,end_date", ("Sale", "X", "north", day(1), day(2))),
        ("exclusions", "sku,location,date", ("X", "north", day(-3))),
        ("stockouts", "sku,location,date", ("X", "north", day(-4))),
        ("forecasts", "sku,location,date,quantity", ("X", "north", day(3), 5)),
        ("policies", "sku,location,safety_days", ("X", "north", 2)),
        ("orders", "po,sku,location,order_date,quantity", ("P1", "X", "north", day(-3), 9)),
        ("orders", "po,sku,from_location,order_date,quantity", ("T1", "X", "north", day(-3), 2)),
    ]:
        planner.load(kind, header, [row])
    planner("order", "change", "P1", "--set", "X=5")
    shop.run()
    return shop


@pytest.mark.parametrize(
    ("words", "table", "left"),
    [
        (("skus", "sku=x"), "skus", ["A", "K", "OLD"]),
        (("places", "location=north"), "locations", ["main"]),
    ],
)
def test_a_code_is_removed_whole_and_comes_back_whole(linked, planner, words, table, left):
    before = everything(planner, but=["alerts"])
    said = planner("remove", *words).err
    assert "1 event" in said
    assert "undo 13" in said
    assert codes(planner, table) == left
    assert "X@north" not in planner.plan()
    planner("run", "--dry-run")
    planner("undo", 13)
    assert everything(planner, but=["alerts"]) == before


def test_a_plain_undo_passes_over_a_removal(planner):
    planner.load("stockouts", "sku,date", [("A", day(-1)), ("A", day(-2))])
    planner("remove", "stockouts", f"date={day(-1)}")
    assert planner("list", "stockouts", "--format=csv").out.split() == [
        "sku,location,date",
        f"A,main,{day(-2)}",
    ]
    assert f"Removal 2 (date={day(-1)})" in planner.refusal("undo")


def test_what_is_on_an_order_placed_here_is_not_removed(shop, planner):
    shop.describe("A", "Acme", unit_cost=1)
    shop.run({"A": 1})
    shop.act("order", "A", "--po", "P9")
    assert "still open: P9" in planner.refusal("remove", "skus", "sku=A")
    assert "has all the rows that name none" in planner.refusal("remove", "places", "--all")


def test_explain_says_who_last_changed_the_items_settings(shop, planner):
    shop.run({"A": 30, "B": 30})
    for sku, level in (("A", 0.8), ("A", 0.99), ("B", 0.7)):
        planner("policy", "set", "--sku", sku, f"service_level={level}")
    latest, before = planner("explain", "A").out.partition("\nChanges\n")[2].splitlines()[:2]
    assert latest.endswith("setting service_level from 0.8 to 0.99")
    assert before.endswith("setting service_level from not set to 0.8")
