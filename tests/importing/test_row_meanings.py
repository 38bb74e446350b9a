"""Columns that are read because they change a row: of orders, of kits and of SKUs."""

import pytest

KITS = """
    SELECT kit.sku AS kit, part.sku, quantity FROM kits
    JOIN skus AS kit ON kit.id = kit_id JOIN skus AS part ON part.id = component_id ORDER BY 1, 2"""
INACTIVE = "SELECT sku FROM skus WHERE NOT active ORDER BY 1"


def test_only_what_came_and_was_accepted_is_a_receipt(load, table):
    # Each row is what follows the order's date, with what is then received and open.
    cases = {
        "Date Received,Qty,Received Qty,Rejected Qty\n2026-02-20,200,150,30": (120, 50),
        "Date Received,Qty,Received Qty,Accepted Qty\n2026-02-20,200,200,40": (40, 0),
        "Date Received,Qty,Accepted,Rejected\n2026-02-20,200,100,20": (100, 80),
        "Date Received,Qty,Received,Accepted,Rejected\n2026-02-20,200,150,150,50": (150, 0),
        "Date Received,Qty,Received,Qty Damaged,Open Qty\n2026-02-20,200,200,30,30": (170, 30),
        "Date Received,Qty,Rejected\n2026-02-20,200,200": (0, 0),
        "Qty,Accepted Qty\n200,200": (0, 200),
        "Date Received,Qty,Total Qty Rec'd\n2026-02-20,200,60": (60, 140),
        "Date Received,Qty,GRN Qty\n2026-02-20,200,60": (60, 140),
        "Date Received,Qty,Received,Lot\n2026-02-20,300,200,L1\n2026-02-20,300,50,L2": (250, 50),
        "Qty,Received,Line\n300,210,1\n300,100,1": (310, 0),
        "Qty,Received,Line\n300,210,1\n300,90,2": (300, 300),
        "Date Received,Qty,Received\n2026-02-20,300,210\n2026-02-20,300,90": (300, 0),
        "Receipt Date,Qty,Status\n2026-02-20,400,Pending Receipt": (0, 400),
        "Receipt Date,Qty,Status\n2026-02-20,400,Confirmed": (0, 400),
        "Receipt Date,Qty,Status\n2026-02-20,400,Open\n,50,Open": (400, 50),
        "Date Received,Qty,Status\n2026-02-20,400,Open": (400, 0),
    }
    for number, case in enumerate(cases):
        header, *rows = case.split("\n")
        lines = [f"PO,SKU,Order Date,{header}", *(f"P,{number},2026-02-01,{row}" for row in rows)]
        load("orders", "\n".join(lines))
    found = table("""
        SELECT coalesce(sum(quantity) FILTER (WHERE state = 'received'), 0) AS came,
            coalesce(sum(quantity) FILTER (WHERE state = 'open'), 0)
        FROM order_parts JOIN item_codes USING (item_id) GROUP BY sku ORDER BY sku::integer""")
    assert dict(zip(cases, found, strict=True)) == cases


def test_a_receipt_date_of_goods_that_have_not_come_is_their_due_date(load, table):
    text = "po,sku,order_date,Receipt Date,quantity,Received\nP,A,2026-02-01,2026-02-20,400,0"
    assert "for the day that was promised in 1 line" in load("orders", text)
    assert table("SELECT state, expected_date FROM order_parts") == [("open", "2026-02-20")]


def test_rows_that_may_be_lots_or_lines_count_as_lines_with_a_note(read):
    text = "po,sku,order_date,quantity,Received\nP,A,2026-02-01,300,100\nP,A,2026-02-01,300,50"
    assert "may be lots that repeat what was ordered: 2 lines" in str(read.summary("orders", text))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Qty,Batch Size\nK,A,100,50\nK,B,25,", [("A", 2), ("B", 0.5)]),
        ("Qty Per,Batch Size\nK,A,2,50", [("A", 2)]),
        ("Qty,Status\nK,A,4,Obsolete\nK,A,3,Released", [("A", 3)]),
        ("Qty,Obsolete\nK,A,4,yes\nK,B,3,", [("B", 3)]),
        ("Qty,BOM,Default\nK,A,4,V1,no\nK,B,1,,\nK,A,3,V2,yes\nK,C,2,,", [("A", 3), ("C", 2)]),
        ("Qty,Default\nK,A,4,no", [("A", 4)]),
        ("Qty,Valid To\nK,A,4,2020-12-31\nK,A,3,9999-12-31", [("A", 3)]),
        ("Qty,Effective Date\nK,A,4,2020-12-31\nK,B,3,2190-01-01", [("A", 4)]),
    ],
)
def test_a_kit_takes_what_its_current_bill_needs_for_one(read, text, parts):
    rows = read.summary("kits", f"Parent,Component,{text}").first_rows
    assert [*map(tuple, rows.select("component", "quantity").values)] == parts


def test_two_bills_of_one_kit_are_a_question(read):
    text = "kit,component,quantity,Version\nK,A,4,1\nK,A,3,2"
    assert "several bills of materials" in read.refusal("kits", text)
    assert "several versions" in str(read.summary("kits", text.replace("K,A,3", "K,B,3")))
    unnamed = "Product,BoM Lines/Component,BoM Lines/Quantity\nK,A,4\n,B,1\nK,C,1\n,A,3"
    assert "several bills of materials" in read.refusal("kits", unnamed)


def test_a_kit_whose_only_bill_is_obsolete_is_no_longer_one(load, table):
    load("kits", "kit,component,quantity\nK,A,4\nL,A,1")
    said = load("kits", "kit,component,quantity,active\nK,A,4,no")
    assert 'No longer kits, since none of their rows is in use: "K"' in said
    assert table(KITS) == [("L", "A", 1)]


def test_what_is_not_bought_is_inactive_until_a_file_says_that_it_is(load, table):
    load("skus", "sku,active\nOLD,no")
    header = "sku,Product Type,Is Purchase Item,Maintain Stock\n"
    load("skus", header + "FIT,Service,1,\nOWN,Goods,0,1\nFEE,,1,0\nPEN,Goods,1,1\nOLD,Goods,1,1")
    assert table(INACTIVE) == [("FEE",), ("FIT",), ("OLD",), ("OWN",)]
    load("skus", "sku,name\nFIT,Fitting")
    load("skus", header + "OWN,Goods,1,1")
    load("skus", "sku,active\nFEE,yes")
    assert table(INACTIVE) == [("FIT",), ("OLD",)]


def test_a_kit_that_is_not_purchased_stays_active_whichever_file_comes_first(load, table):
    skus = "sku,Can be Purchased,Discontinued\nSET,no,no\nGONE,no,yes"
    load("skus", skus)
    said = load("kits", "kit,component,quantity\nSET,PEN,2\nGONE,PEN,1")
    assert 'Inactive, so no parts are bought for them: "GONE"' in said
    assert table(INACTIVE) == [("GONE",)]
    assert "2 unchanged" in load("skus", skus)
