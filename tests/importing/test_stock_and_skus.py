from datetime import UTC, datetime

STOCK = "SELECT day, on_hand, reserved FROM stock_figures ORDER BY item_id, day"


def test_bins_add_up_and_a_recount_replaces_them(load, table):
    load("stock", "sku,date,on_hand,reserved\nA,2026-02-01,5,1\na,2026-02-01,-2,\nB,2026-02-01,9,2")
    assert table(STOCK) == [("2026-02-01", 3, 1), ("2026-02-01", 9, 2)]
    assert "1 changed" in load("stock", "sku,date,on_hand\nA,2026-02-01,4")
    assert table(STOCK) == [("2026-02-01", 4, 0), ("2026-02-01", 9, 2)]


def test_stock_with_no_date_is_todays_in_the_configured_time_zone(planner, load):
    for zone in ("Etc/GMT+12", "Etc/GMT-14"):  # 26 hours apart, so never on one date
        planner.env["PLANNER_TIMEZONE"] = zone
        load("stock", "sku,on_hand\nA,5")
    west, east = (row["day"] for row in planner.sql(STOCK))
    assert west <= datetime.now(UTC).date() <= east


def test_a_stockout_day_is_stored_once(load, table):
    load("stockouts", "sku,date\nA,2026-02-01\nA,2026-02-01\nA,2026-02-03")
    assert "1 added, 1 unchanged" in load("stockouts", "sku,date\nA,2026-02-02\nA,2026-02-03")
    assert table("SELECT count(*) FROM stockouts") == [(3,)]


def test_an_exclusion_keeps_its_reasons_until_a_file_gives_others(load, table):
    reasons = "SELECT reason FROM exclusions ORDER BY day"
    load("exclusions", "sku,date,reason\nA,2026-02-01,sale\nA,2026-02-01,fair\nA,2026-02-02,")
    assert "1 unchanged" in load("exclusions", "sku,date\nA,2026-02-01")
    assert table(reasons) == [("fair; sale",), (None,)]
    load("exclusions", "sku,date,reason\nA,2026-02-02,flood")
    assert table(reasons) == [("fair; sale",), ("flood",)]


def test_only_the_filled_cells_of_a_sku_are_updated(load, table):
    load("skus", "sku,name,supplier,unit_cost,active\nA,Pen,Acme,2,\nB,Ink,Acme,3,")
    said = load("skus", "sku,name,unit_cost,active\na,,0,no\nB,Ink,,\nC,,,")
    assert "1 added, 1 changed, 1 unchanged" in said
    assert table("""
        SELECT sku, name, supplier, unit_cost, active
        FROM skus LEFT JOIN suppliers ON suppliers.id = supplier_id ORDER BY sku
    """) == [
        ("A", "Pen", "Acme", 0, False),
        ("B", "Ink", "Acme", 3, True),
        ("C", None, None, None, True),
    ]


def test_a_category_keeps_its_first_spelling(load, table):
    load("skus", "sku,category\nA,Tools\nB,TOOLS")
    assert "1 unchanged" in load("skus", "sku,category\nA,tools\nC,tools")
    assert table("SELECT DISTINCT category FROM skus") == [("Tools",)]


def test_rows_for_one_sku_may_complete_each_other(load, table):
    load("skus", "sku,supplier,unit_cost,pack_size\nA,Acme,2,\na,ACME,,6")
    assert table("SELECT sku, unit_cost, pack_size FROM skus") == [("A", 2, 6)]


def test_rows_for_one_sku_may_not_disagree(read):
    said = read.refusal("skus", "sku,unit_cost\nA,2\nB,5\na,3")
    assert 'line 4: unit_cost "3" contradicts line 2' in said


def test_users_text_stays_text(load, table):
    load("skus", 'sku,name\n"x\'); DROP TABLE skus; --","=1+1 \\N %s {}\n""two"""\n\\.,NULL')
    assert table("SELECT sku, name FROM skus ORDER BY id") == [
        ("x'); DROP TABLE skus; --", '=1+1 \\N %s {}\n"two"'),
        ("\\.", "NULL"),
    ]
