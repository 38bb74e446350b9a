"""A column that is not read draws a caution if it may change what a row means, and only then."""

import pytest

from planner.importing.formats import records

TWO_ROWS = {
    "demand": ("sku,date,quantity", "A,2026-02-13,5", "B,2026-02-13,6"),
    "stock": ("sku,on_hand", "A,5", "B,6"),
    "orders": ("po,sku,order_date,quantity", "P,A,2026-02-13,5", "P,B,2026-02-13,6"),
    "kits": ("kit,component,quantity", "K,A,5", "K,B,6"),
    "skus": ("sku,unit_cost", "A,5", "B,6"),
    "offers": ("sku,supplier,unit_cost", "A,S,5", "B,S,6"),
    "closures": ("supplier,start_date,end_date", *(f"{s},2026-02-13,2026-02-14" for s in "ST")),
}


def cautions(read, kind, *column, **options):
    text = "\n".join(f"{row},{cell}" for row, cell in zip(TWO_ROWS[kind], column, strict=True))
    return [note for note in read.summary(kind, text, **options).notes if note.startswith("Mind")]


@pytest.mark.parametrize(
    ("kind", "column", "said"),
    [
        ("demand", ("Stage", "Won", "Lost"), 'a status, with "Won", "Lost"'),
        ("demand", ("Remark", "", "Cancelled"), '--column "status=Remark"'),
        ("closures", ("Status", "Agreed", "Cancelled"), "Remove any rows"),
        ("demand", ("Intercompany", "0", "1"), "a flag"),
        ("orders", ("Approved", "No", "No"), "a flag"),
        ("orders", ("Accepted", "yes", "no"), "a flag"),
        ("orders", ("Blanket", "", "X"), "a flag"),
        ("stock", ("Owned", "TRUE", "FALSE"), "a flag"),
        ("demand", ("Sold As", "each", "dozen"), 'a unit, with "dozen"'),
        ("orders", ("Packing", "Box of 12", "pcs"), "a unit"),
        ("kits", ("UoM", "pcs", "g"), "the unit that stock is counted in"),
        ("offers", ("Volume Rebate %", "0", "5"), "a discount"),
        ("demand", ("Free Qty", "0", "2"), "a second quantity"),
        ("stock", ("Qty in QC", "", "2"), "a second quantity"),
        ("kits", ("Scrap %", "0", "2.5"), "nothing is added for waste"),
        ("stock", ("Bin", "A-01", "Quarantine 2"), '--status "Quarantine 2=unusable"'),
    ],
)
def test_a_column_that_may_change_a_row_is_named_apart(read, kind, column, said):
    [caution] = cautions(read, kind, *column)
    assert caution.startswith(f'Mind "{column[0]}": ')
    assert said in caution


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("demand", ("Discount", "0", "10")),
        ("demand", ("Unit Price", "2.50", "3")),
        ("demand", ("Size", "M", "L")),
        ("demand", ("Billing State", "CA", "NY")),
        ("demand", ("Taxable", "yes", "no")),
        ("demand", ("Till", "0", "1")),
        ("demand", ("UoM", "Each", "pcs")),
        ("demand", ("Returned Qty", "0", "0.00")),
        ("demand", ("Picked Qty", "5.0", "6")),
        ("demand", ("Sample", "no", "no")),
        ("orders", ("Payment Status", "Paid", "Unpaid")),
        ("stock", ("Reorder Qty", "50", "60")),
        ("stock", ("Bin", "A-01", "B-02")),
        ("skus", ("Weight Unit", "kg", "g")),
        ("skus", ("Qty on hand", "3", "4")),
    ],
)
def test_an_ordinary_column_draws_no_caution(read, kind, column):
    assert cautions(read, kind, *column) == []


def test_a_column_that_the_user_has_left_out_draws_none(read):
    assert cautions(read, "demand", "Status", "Paid", "Void", columns={"status": ""}) == []


def test_a_telling_value_is_found_far_down_a_file(read, monkeypatch):
    monkeypatch.setattr(records, "CHARACTERS_IN_A_BLOCK", 500)
    text = "sku,on_hand,Consigned\n" + "A,1,no\n" * 300 + "B,1,yes"
    assert 'Mind "Consigned"' in str(read.summary("stock", text))
