import csv
from zipfile import ZipFile

import fastexcel
import pytest

from tests.alerts.shop import day

NAMES = ["=1+1", "+1", "-1", "@SUM(A1)", "{=1+1}", "<r><t>rich</t></r>", "http://127.0.0.1/", "é"]


@pytest.fixture
def stocked(shop):
    shop.describe("BOLT", "Acme", unit_cost=0.125, name="Bolt")
    shop.describe("NUT", "Acme", unit_cost=2)
    shop.describe("GLUE", "Zenith", unit_cost=10)
    shop.describe("TAPE", "Zenith")
    shop.run({"BOLT": 5, "NUT": 18, "GLUE": 0, "TAPE": 12, "PLENTY": 45})
    return shop


def saved_csv(planner, *flags):
    path = planner.folder / "list.csv"
    planner("buy-list", "--output", path, *flags)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def saved_xlsx(planner):
    path = planner.folder / "list.xlsx"
    planner("buy-list", "--output", path)
    return fastexcel.read_excel(path).load_sheet(0).to_polars()


def test_the_list_is_grouped_by_supplier_most_urgent_first_with_totals(stocked, planner):
    columns = ("supplier", "sku", "order_quantity", "cost", "supplier_total", "list_total")
    assert [[line[name] for name in columns] for line in saved_csv(planner)] == [
        ["Zenith", "GLUE", "50", "500.00", "500.00", "569.63"],
        ["Zenith", "TAPE", "38", "", "500.00", "569.63"],
        ["Acme", "BOLT", "45", "5.63", "69.63", "569.63"],
        ["Acme", "NUT", "32", "64.00", "69.63", "569.63"],
    ]


def test_a_total_says_when_it_lacks_a_cost(stocked, planner):
    shown = planner("buy-list").out
    assert "Acme: 2 items, cost 69.63\n" in shown
    assert "Total: 4 items, cost 569.63 without 1 item of unknown cost" in shown
    assert saved_xlsx(planner).select("Supplier", "Cost", "Reason").row(-1) == (
        "Total",
        569.63,
        "without 1 item of unknown cost",
    )


def test_each_line_gives_its_reason(shop, planner):
    shop.stock({"A": 12})
    planner.sql("UPDATE stock_figures SET reserved = 4")
    planner.load("orders", "po,sku,order_date,quantity", [["PO-1", "A", day(-1), 3]])
    shop.run()
    reason = f"12 on hand, runs out {day(4)}, 4 reserved, 3 on order; reorder point 20"
    assert [line["reason"] for line in saved_csv(planner)] == [reason]


def test_a_snoozed_item_is_left_out_and_an_acknowledged_one_is_not(stocked, planner):
    stocked.act("snooze", "BOLT", "--until", day(3))
    stocked.act("ack", "NUT")
    assert [line["sku"] for line in saved_csv(planner, "--supplier", "acme")] == ["NUT"]
    assert "leaves out 1 snoozed item" in planner("buy-list").err


def test_names_stay_text_in_every_file_for_a_spreadsheet(shop, planner):
    for place, name in enumerate(NAMES):
        shop.describe(f"00{place}", "=HYPERLINK(1)", name=name)
    shop.run({f"00{place}": 10 for place in range(len(NAMES))})
    lines = saved_csv(planner)
    assert [line["name"] for line in lines] == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    assert lines[0]["supplier"] == "'=HYPERLINK(1)"
    sheet = saved_xlsx(planner).head(len(NAMES))
    assert (sheet["Name"].to_list(), sheet["SKU"][0]) == (NAMES, "000")
    cells = ZipFile(planner.folder / "list.xlsx").read("xl/worksheets/sheet1.xml")
    assert b"<f" not in cells
    assert b"<hyperlink" not in cells


def test_a_list_that_cannot_be_made_or_written_is_refused(shop, planner):
    assert "no plan yet" in planner.refusal("buy-list")
    shop.run({"A": 40})
    assert "Nothing to buy" in planner("buy-list").err
    assert 'no supplier "Acne"' in planner.refusal("buy-list", "--supplier", "Acne")
    assert ".csv or .xlsx" in planner.refusal("buy-list", "--output", "list.pdf")
    assert "Cannot write" in planner.refusal("buy-list", "--output", planner.folder / "no/a.xlsx")
