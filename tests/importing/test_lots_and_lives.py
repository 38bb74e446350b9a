"""Lots that expire, a SKU's shelf life, launch and end, and when a supplier is paid."""

from datetime import date

import pytest

from tests.importing.promised import day, run_reads

STOCK = "sku,date,lot,expiry_date,on_hand,status\n"


def expiring(planner, as_of):
    rows = run_reads(planner, "plan_lots", date.fromisoformat(as_of))
    return sorted((str(row["expiry_date"]), row["quantity"]) for row in rows)


@pytest.mark.parametrize("title", ["Best Before", "Use By", "Expiration Date", "Exp. Date", "SLED"])
def test_an_expiry_date_is_not_the_day_of_the_figure(read, title):
    summary = read.summary("stock", f"SKU,Batch,{title},Qty\nA,007,2027-03-20,5")
    assert summary.first_rows.records() == [
        {"line": 2, "sku": "A", "lot": "007", "expiry_date": date(2027, 3, 20), "on_hand": 5}
    ]


def test_a_month_expires_on_its_last_day_and_some_dates_never_do(read):
    cells = ("02/2028", "Mar 2027", "9999-12-31", "N/A", "1900-01-01")
    rows = read.rows("stock", "sku,on_hand,expiry\n" + "".join(f"A,1,{cell}\n" for cell in cells))
    assert [row[-1] for row in rows] == ["2028-02-29", "2027-03-31", None, None, None]
    assert 'expiry_date "soon" is not a date' in read.refusal("stock", "sku,qty,expiry\nA,1,soon")


def test_lots_add_up_to_their_figure_and_go_with_it(planner, load, table):
    first = STOCK + (
        "A,2026-02-28,L1,2026-03-05,0.1,\nA,2026-02-28,L1,2026-03-05,0.2,\nA,2026-02-28,,,7,\n"
        'A,2026-02-28,"L""2",,60,\nA,2026-02-28,L3,2026-04-01,9,Damaged\n'
    )
    load("stock", first)
    assert "1 unchanged" in load("stock", first)
    assert table("SELECT on_hand FROM stock_counts") == [(67.3,)]
    assert table("SELECT lot, quantity FROM stock_lots") == [("L1", 0.3), ('L"2', 60)]
    load("stock", STOCK + "A,2026-02-28,L1,2026-03-09,67.3,")
    assert expiring(planner, "2026-03-01") == [("2026-03-09", 67.3)]
    load("stock", "sku,date,on_hand\nA,2026-02-28,67.3")
    assert expiring(planner, "2026-03-01") == []
    planner("undo")
    planner("undo")
    load("stock", "sku,date,on_hand\nA,2026-03-02,50")
    assert expiring(planner, "2026-03-01") == [("2026-03-05", 0.3)]
    assert expiring(planner, "2026-03-02") == []


def test_words_for_a_shelf_life_or_payment_terms_refuse_no_file(read):
    cells = ("14", "18 months", "0", "see label")
    skus = "SKU,Shelf life\n" + "".join(f"S{n},{cell}\n" for n, cell in enumerate(cells))
    assert [row[1] for row in read.rows("skus", skus)] == [14, 548, None, None]
    assert '"0", "see label"' in " ".join(read.summary("skus", skus).notes)
    cells = ("Net 30", "45 days", "2/10 Net 60", "-14", "COD", "30 days EOM", "0002")
    terms = "Vendor,Payment terms\n" + "".join(f"V{n},{cell}\n" for n, cell in enumerate(cells))
    assert [row[1] for row in read.rows("suppliers", terms)] == [30, 45, 60, -14, 0, None, None]


@pytest.mark.parametrize(
    ("title", "days", "is_read"),
    [
        ("End of Life", [-9] * 6, True),
        ("last_sale_date", [-9], True),
        ("Last Sale Date", [30], True),
        ("Last Sale Date", [-9], False),
        ("last_sale_date", [-9] * 6 + [1], False),
    ],
)
def test_the_day_on_which_a_sku_last_sold_is_not_its_end(read, title, days, is_read):
    text = f"sku,{title}\n" + "".join(f"S{n},{day(later)}\n" for n, later in enumerate(days))
    assert (read.rows("skus", text)[0][1] is not None) == is_read


def test_a_sku_is_not_planned_like_itself(read):
    said = read.refusal("skus", "sku,planned_like\nA,B\nB,b")
    assert "line 3: planned_like is the SKU itself" in said


def test_a_skus_life_is_kept_changed_and_taken_back(planner, load, table):
    def life():
        return table("""
            SELECT new.shelf_life_days, new.active_until, old.sku, new.like_factor
            FROM skus AS new LEFT JOIN skus AS old ON old.id = new.planned_like_id
            WHERE new.sku = 'N'
        """)[0]

    load("skus", "sku,shelf_life_days,active_until,planned_like,like_factor\nN,14,2027-05-31,A,2")
    load("skus", "sku,shelf_life_days,like_factor\nN,,0.5")
    assert life() == (14, "2027-05-31", "A", 0.5)
    load("skus", "sku,planned_like\nN,B")
    assert life() == (14, "2027-05-31", "B", None)
    assert table("SELECT old_value, new_value FROM changes WHERE field = 'planned_like'") == [
        ("A", "B")
    ]
    planner("remove", "skus", "sku=B")
    assert life() == (14, "2027-05-31", None, None)
    planner("undo", 4)
    assert planner("list", "last_days", "--format=csv").out.split() == [
        "sku,active_until",
        "N,2027-05-31",
    ]
    for kind in ("likenesses", "last_days", "shelf_lives"):
        assert "Removed 1 row" in planner("remove", kind, "--all").err
    assert life() == (None, None, None, None)
