"""What an undo takes back, and what it must leave."""

import json

import pytest

from planner.config import Config
from planner.use_cases.operating.prune import prune
from tests.alerts.shop import day
from tests.journal.stored import codes, demand, everything, sales
from tests.service.test_kills import killings

ORDERS = "po,sku,supplier,order_date,due_date,quantity"


def test_the_list_says_who_imported_what_and_who_undid_it(planner):
    planner.env["SUDO_USER"] = "clerk"
    sales(planner, ("A", 1, 4), ("A", 2, 6))
    sales(planner, ("A", 1, 4), ("A", 2, 900), ("OTHER", 3, 5), name="wrong.csv")
    planner.attempt("import", "demand", planner.write("bad.csv", "sku,date,quantity", [("A",)]))
    sales(planner, ("A", 9, 1), flags=["--dry-run"])
    said = planner("undo").err
    assert "import 2, of demand from wrong.csv: 1 added, 1 changed.\nGone with it: 1 SKU." in said
    columns = "id imported_by via file added changed unchanged new_skus state undone_by".split()
    listed = json.loads(planner("imports", "--format=json").out)
    assert [[row[name] for name in columns] for row in listed] == [
        [2, "clerk", "command", "wrong.csv", 1, 1, 1, 1, "undone", "clerk"],
        [1, "clerk", "command", "sales.csv", 2, 0, 0, 1, "stands", None],
    ]
    assert "undone already, by clerk" in planner.refusal("undo", 2)
    assert "no import 3" in planner.refusal("undo", 3)


def test_a_dry_run_of_an_undo_changes_nothing(planner):
    sales(planner, ("A", 1, 4))
    before = everything(planner)
    assert "Would undo import 1" in planner("undo", "--dry-run").err
    assert everything(planner) == before
    assert planner.sql("SELECT state FROM imports") == [{"state": "stands"}]


def test_an_older_import_goes_if_nothing_touched_it_and_its_skus_once_they_are_free(planner):
    sales(planner, ("A", 1, 4), ("A", 3, 4), ("B", 1, 1))
    sales(planner, ("A", 2, 7))
    assert "Kept, because other data uses them now: 1 SKU." in planner("undo", 1).err
    assert (demand(planner), codes(planner)) == ({("A", 2): 7}, ["A"])
    planner("undo")
    assert codes(planner) == []


@pytest.mark.parametrize("quantity", [4, 5], ids=["repeated", "changed"])
def test_a_day_that_a_later_file_has_stays_as_that_file_had_it(planner, quantity):
    sales(planner, ("A", 1, 4), ("A", 2, 6))
    sales(planner, ("A", 1, quantity), name="later.csv")
    assert "Import 2 (later.csv), by" in planner.refusal("undo", 1)
    planner("undo", 1, "--keep-changes")
    assert demand(planner) == {("A", 1): quantity}


@pytest.mark.parametrize(
    ("statement", "left"),
    [
        ("UPDATE demand_observations SET quantity = 8 WHERE day = '2026-02-01'", {1: 8, 2: 2}),
        ("DELETE FROM demand_observations WHERE day = '2026-02-01'", {2: 2}),
        ("TRUNCATE demand_observations", {}),
    ],
)
def test_what_sql_changed_is_named_and_never_discarded(planner, statement, left):
    sales(planner, ("A", 1, 1), ("A", 2, 2))
    sales(planner, ("A", 1, 100), ("A", 2, 200))
    planner.sql(statement)
    before = everything(planner)
    assert "A change in SQL" in planner.refusal("undo")
    assert everything(planner) == before
    planner("undo", "--keep-changes")
    assert demand(planner) == {("A", on): quantity for on, quantity in left.items()}


def test_rows_that_sql_added_stay_with_their_sku(planner):
    sales(planner, ("A", 1, 1), ("A", 2, 2), ("A", 3, 3))
    sales(planner, ("A", 1, 1), ("A", 3, 3), ("NEW", 1, 9), flags=["--replace"])
    planner.sql("""
        INSERT INTO demand_observations (item_id, day, quantity)
        VALUES (item_id('A'), '2026-02-02', 50), (item_id('NEW'), '2026-02-02', 60)
    """)
    assert "Left out 1 old row" in planner("undo").err
    assert demand(planner) == {("A", 1): 1, ("A", 2): 50, ("A", 3): 3, ("NEW", 2): 60}


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE skus SET unit_cost = 3",
        "INSERT INTO policy_settings (sku_id, safety_days) VALUES (sku_id('A'), 3)",
        "INSERT INTO kits VALUES (sku_id('K'), sku_id('A'), 2)",
    ],
)
def test_a_sku_that_someone_has_since_described_or_used_stays(planner, change):
    sales(planner, ("A", 1, 1))
    planner.sql(change)
    before = everything(planner, but=["demand_observations"])
    planner("undo")
    assert everything(planner) == before


def test_a_sku_with_later_sales_loses_only_what_its_file_said_of_it(planner):
    planner.load(
        "skus", "sku,supplier,unit_cost,active", [("A", "Acme", 5, "no"), ("B", "", 1, "")]
    )
    sales(planner, ("A", 1, 1))
    planner("undo", 1)
    assert planner.sql("SELECT sku, unit_cost, active FROM skus") == [
        {"sku": "A", "unit_cost": None, "active": True}
    ]
    assert codes(planner, "suppliers") == []


def test_a_later_list_that_repeats_a_row_holds_it(planner):
    planner.load("skus", "sku,unit_cost", [("A", 1), ("B", 1)])
    planner.load("skus", "sku,unit_cost", [("A", 5)])
    planner.load("skus", "sku,unit_cost", [("B", 1)])
    planner.load("skus", "sku,unit_cost", [("A", 5)])
    assert "import 4 (skus.csv). Nothing" in planner.refusal("undo", 2, "--keep-changes")
    planner("undo")
    planner("undo", 2)
    assert [row["unit_cost"] for row in planner.sql("SELECT * FROM skus")] == [1, 1]


def test_a_setting_that_a_person_changed_stays_while_the_others_go(planner):
    sales(planner, ("A", 1, 1), ("B", 1, 1))
    planner.load("policies", "sku,service_level", [("A", 0.8), ("B", 0.8)])
    planner("policy", "set", "--sku", "A", "service_level=0.99")
    assert "A change by a command" in planner.refusal("undo")
    planner("undo", "--keep-changes")
    assert planner.sql("SELECT service_level FROM policy_settings") == [{"service_level": 0.99}]


@pytest.mark.parametrize(
    "work", [("receive", "P1", "--set", "A=4"), ("cancel", "P1", "--sku", "A")]
)
def test_a_line_that_a_buyer_has_worked_stays_whole(planner, work):
    planner.load("orders", ORDERS, [("P1", sku, "Acme", day(-5), day(5), 10) for sku in "AB"])
    planner("order", *work)
    [worked] = planner.sql("SELECT * FROM order_lines WHERE sku = 'A'")
    assert "1 row, such as A" in planner.refusal("undo")
    planner("undo", "--keep-changes")
    assert planner.sql("SELECT * FROM order_lines") == [worked]


def test_an_order_line_that_sql_wrote_again_is_not_doubled(planner):
    for quantity in (10, 0):
        planner.load("orders", ORDERS, [("P1", "A", "Acme", day(-5), day(5), quantity)])
    planner.sql("""
        INSERT INTO lead_time_receipts (po, item_id, order_date, quantity)
        VALUES ('p1', item_id('A'), current_date, 12)
    """)
    assert "in SQL" in planner.refusal("undo")


def test_weekly_totals_never_pass_for_days(planner):
    def period():
        return planner.sql("SELECT demand_period FROM items")[0]["demand_period"]

    planner.load("skus", "sku", [("A",)])
    sales(planner, ("A", 2, 70), flags=["--period=week"])
    sales(planner, ("A", 9, 70), flags=["--period=week"])
    planner("undo", 2)
    assert (period(), demand(planner)) == ("week", {("A", 9): 70})

    sales(planner, ("A", 8, 1), ("A", 10, 1), flags=["--period=day", "--replace"])
    sales(planner, ("A", 20, 1))
    assert "in the period that it set" in planner.refusal("undo", 4)
    planner("undo", 4, "--keep-changes")
    assert (period(), demand(planner)) == ("day", {("A", 8): 1, ("A", 10): 1, ("A", 20): 1})


def test_an_event_does_not_come_back_on_top_of_a_newer_one(planner):
    for first, last in ((1, 10), (5, 15), (2, 3)):
        row = ("Sale", day(first), day(last), 2)
        planner.load("events", "name,start_date,end_date,factor", [row])
    assert "The old dates of Sale overlap" in planner.refusal("undo", 2)


def test_a_strangers_sku_leaves_the_plan_and_the_list_at_once(shop, planner):
    shop.stock({"A": 1})
    planner.load("stock", "sku,location,on_hand", [("OTHER", "far", 1)])
    shop.run()
    planner("undo")
    assert list(planner.plan()) == ["A"]
    to_buy = planner("buy-list")
    assert "OTHER" not in to_buy.out
    assert "older than the last import or undo" in to_buy.err
    assert codes(planner, "locations") == ["main"]
    assert "Planned 1 item" in shop.run().err
    assert "older" not in planner("buy-list").err


def test_an_undo_survives_a_backup(planner, new_planner):
    sales(planner, ("A", 1, 0.1))
    before = everything(planner)
    sales(planner, ("A", 1, 5), ("B", 1, 5))
    planner("db", "backup", planner.folder / "all.zip")
    with new_planner() as other:
        other("db", "restore", planner.folder / "all.zip")
        other("undo")
        assert everything(other) == before
        sales(other, ("C", 1, 1))
        assert [row["id"] for row in other.sql("SELECT id FROM imports ORDER BY id")] == [1, 2, 3]


def test_old_values_go_after_30_days_and_the_list_after_a_year(planner, database):
    def age(days):
        planner.sql("UPDATE journal SET made_at = now() - %s * interval '1 day'", [days])
        prune(database, Config())
        return [row["state"] for row in planner.sql("SELECT state FROM imports ORDER BY id")]

    sales(planner, ("A", 1, 1))
    planner("policy", "set", "service_level=0.9")
    sales(planner, ("A", 1, 2))
    planner("run")
    assert age(29) == ["stands", "stands"]
    assert age(31) == ["final", "final"]
    assert "no longer kept" in planner.refusal("undo")
    assert planner.sql("SELECT FROM journal_days") == []
    assert planner.sql("SELECT new_value FROM changes") == [{"new_value": "0.9"}]
    assert age(366) == ["final"]
    assert planner.sql("SELECT FROM journal_rows") == []


def test_an_undo_that_is_killed_changes_nothing(planner):
    sales(planner, ("A", 1, 1))
    after = everything(planner)
    sales(planner, ("A", 1, 2), ("B", 1, 2))
    before = everything(planner)
    # It has put the old rows back when it comes to the journal, and then deletes the items.
    for moment in killings(planner, ("undo", 2), ["journal_rows", "alerts"]):
        assert everything(planner) in ([before] if isinstance(moment, str) else [before, after])
    planner.attempt("undo", 2)
    assert everything(planner) == after
    planner.load("skus", "sku", [("C",)])
    assert planner.sql("SELECT location FROM item_codes WHERE sku = 'C'") == [{"location": "main"}]
