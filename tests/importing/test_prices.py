"""The terms of a price: its unit, discount, valid days and currency."""

from datetime import datetime, timedelta

import pytest
import xlsxwriter

SOON = datetime.now().astimezone().date() + timedelta(30)


def prices(planner):
    """For each offer: the price of one stock unit, its currency, the minimum and the pack."""
    rows = planner.sql(
        "SELECT price, currency, min_order_quantity, pack_size FROM offer_prices ORDER BY id"
    )
    return [(pytest.approx(price), *rest) for price, *rest in map(dict.values, rows)]


def cost(planner):
    [row] = planner.sql("SELECT unit_cost, currency FROM skus WHERE sku = 'A'")
    return pytest.approx(row["unit_cost"]), row["currency"]


def refused(planner, kind, header, *rows):
    return planner.refusal("import", kind, planner.write(f"{kind}.csv", header, rows))


@pytest.mark.parametrize(
    ("header", "cells", "price", "minimum", "pack"),
    [
        ("Price,UoM,Min Qty", (48, "Boxes", 30), 2, 720, 24),
        ("Price,UoM,Min Qty", (48, "Case of 12", 2), 4, 24, 12),
        ("Price,UoM,Min Qty", (48, "EA", 30), 48, 30, None),
        ("Price,UoM,Min Qty", (48, "kg", 30), 48, 30, None),
        ("Price,UoM,Pack size", (48, "CTN", 6), 8, None, 6),
        ("Price,UoM,Pack size", (48, "dozen", 5), 4, None, 60),
        ("Price,UoM,Conversion Factor", (48, "Roll", 16), 3, None, 16),
        ("Price,Price Unit", (12, 100), 0.12, None, None),
        ("Price,Price Unit", (12, "1,000"), 0.012, None, None),
        ("Price,Price Unit", (12, 0), 12, None, None),
        ("Price,Price Unit,Min Qty", (48, "box", 100), 2, 100, None),
        ("Price,Per,UoM", (480, 10, "box"), 2, None, 24),
        ("Price,Per,UoM", (12, "100 pcs", "box"), 0.12, None, 24),
        ("Price per 100", (12,), 0.12, None, None),
        ("Case cost", (48,), 2, None, None),
        ("Cost per unit,UoM", (48, "box"), 2, None, 24),
        ("Price,Discount %", (10, 30), 7, None, None),
        ("Price,Discount", (10, "0.5%"), 9.95, None, None),
        ("List price,Discount %,Net price", (10, 30, 7), 7, None, None),
    ],
)
def test_an_offer_comes_to_a_price_for_one_stock_unit(planner, header, cells, price, minimum, pack):
    planner.load("skus", "sku,pack_size,purchase_unit", [("A", 24, "box")])
    planner.load("offers", f"sku,supplier,{header}", [("A", "Acme", *cells)])
    assert prices(planner) == [(price, None, minimum, pack)]

    listed = planner("list", "offers", "--format", "csv").out.splitlines()
    again = planner.load("offers", listed[0], [listed[1].split(",")])
    assert "1 unchanged" in again.out + again.err


@pytest.mark.parametrize(
    ("header", "cells", "result"),
    [
        ("Cost,Price Unit", (12, 100), 0.12),
        ("Cost per 1000", (12,), 0.012),
        ("Cost,UoM,Pack size,Purchase unit", (48, "box", 24, "Box"), 2),
        ("Cost,UoM", (48, "Box of 24"), 48),
        ("Cost,UoM,Stock UOM,Pack size", (48, "Box", "Box", 24), 48),
        ("Cost,Purchase unit,Pack size", (48, "box", 24), 48),
        ("Cost,Supplier discount", (10, 30), 7),
        ("Cost,Selling price,Discount", (10, 20, 30), 10),
    ],
)
def test_so_does_the_cost_of_a_sku(planner, header, cells, result):
    planner.load("skus", f"sku,{header}", [("A", *cells)])
    assert cost(planner) == (result, None)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Price,UoM", (48, "box"), "no pack_size says how many"),
        ("Price,Price Unit", (48, "M"), "a metre or 1000"),
        ("Price,UoM", (48, "12 x 6"), "could be several quantities"),
        ("Price,Discount", (10, 0.3), "Write 30% as 30"),
        ("Price,Discount %", (10, 130), "discount_percent"),
        ("Price,Valid from,Valid to", (1, "2026-02-01", "2026-01-01"), "is before valid_from"),
        ("Price,Currency", (1, "pounds"), "not a code of three letters"),
        ("Price,Currency", ("£1", "JPY"), "but the currency is JPY"),
    ],
)
def test_a_price_that_could_be_read_wrongly_is_refused(planner, header, cells, words):
    assert words in refused(planner, "offers", f"sku,supplier,{header}", ("A", "Acme", *cells))
    assert not planner.sql("SELECT FROM skus")


def test_a_workbook_holds_a_percentage_as_a_share(planner, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "offers.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["sku", "supplier", "price", "discount"])
        sheet.write_row(1, 0, ["A", "Acme", 10])
        sheet.write(1, 3, 0.125, book.add_format({"num_format": "0.0%"}))
    planner("import", "offers", path)
    assert prices(planner) == [(8.75, None, None, None)]


def test_a_new_price_does_not_keep_the_terms_of_the_old(planner):
    planner.load(
        "offers", "sku,supplier,price,discount,per,currency", [("A", "S", 9, 30, 5, "JPY")]
    )
    planner.load("offers", "sku,supplier,price", [("A", "S", 2)])
    assert prices(planner) == [(2, None, None, None)]


@pytest.mark.parametrize(
    ("column", "off"), [("Active", "No"), ("Blocked", "X"), ("Status", "Expired")]
)
def test_an_offer_that_is_switched_off_is_kept_but_not_used(planner, column, off):
    planner.load("offers", f"sku,supplier,price,{column}", [("A", "S", 1, off), ("A", "S", 2, "")])
    assert prices(planner) == [(2, None, None, None)]
    planner("remove", "offers", "active=no")
    assert len(planner.sql("SELECT 1 FROM offers")) == 1


def test_a_coming_price_list_takes_over_on_its_day(planner):
    def days():
        found = planner.sql("SELECT unit_cost, valid_to FROM offers ORDER BY unit_cost")
        return [tuple(row.values()) for row in found]

    header = "sku,supplier,price,moq,valid from,valid to"
    planner.load("offers", header, [("A", "S", 2, "", "", "9999-12-31"), ("A", "S", 1, 99, "", "")])
    planner.load("offers", header, [("A", "S", 0.5, "", SOON, SOON)])
    assert days() == [(0.5, SOON), (1, None), (2, None)]
    for _ in range(2):
        planner.load("offers", header, [("A", "S", 3, "", SOON, "")])
        assert days() == [(1, SOON - timedelta(1)), (2, SOON - timedelta(1)), (3, None)]


@pytest.mark.parametrize(
    ("own", "suppliers", "header", "cell", "currency"),
    [
        ("GBP", "", "price", "€5", "EUR"),
        ("£", "", "price", "5 GBP", None),
        ("£", "JPY", "price", "£5", None),
        ("£", "JPY", "price", 5, "JPY"),
        ("£", "CNY", "price", "¥5", "CNY"),
        ("CAD", "", "price", "$5", None),
        ("EUR", "", "price", "$5", "USD"),
        ("EUR", "", "Price (CHF)", 5, "CHF"),
        ("", "", "price", "$5", None),
    ],
)
def test_the_currency_of_a_price(planner, own, suppliers, header, cell, currency):
    planner("preferences", f"currency={own}")
    planner.load("suppliers", "supplier,currency", [("S", suppliers)])
    said = planner.load("offers", f"sku,supplier,{header}", [("A", "S", cell)])
    assert prices(planner) == [(5, currency, None, None)]
    if currency and cell != 5:
        assert f"no rate for {currency}" in said.out + said.err


def test_the_one_sign_in_a_catalogue_is_the_companys(planner):
    planner.load("skus", "sku,cost", [("A", "£4"), ("B", 3)])
    planner.load("offers", "sku,supplier,price,currency", [("A", "S", 450, "JPY")])
    assert [row["rate"] for row in planner.sql("SELECT rate FROM sku_costs")] == [1, 1]
    assert prices(planner) == [(450, "JPY", None, None)]


def test_rates_are_checked_listed_and_removed(planner):
    planner("preferences", "currency=GBP")
    planner.load("rates", "Currency Code,Exchange Rate,Per", [("jpy", 0.5, 100), ("€", 0.85, "")])
    assert planner("list", "rates", "--format", "csv").out.split()[1:] == ["EUR,0.85", "JPY,0.005"]
    assert "your own currency" in refused(planner, "rates", "currency,rate", ("GBP", 1.3))
    assert "is in USD" in refused(planner, "rates", "from,to,rate", ("EUR", "USD", 1.1))
    assert "contradicts" in refused(planner, "rates", "currency,rate", ("EUR", 1), ("€", 2))
    planner("remove", "rates", "currency=eur")
    assert planner.sql("SELECT currency FROM rates") == [{"currency": "JPY"}]


def test_a_conversion_factor_belongs_to_its_successor(planner):
    def factor():
        return planner.sql("SELECT conversion_factor AS n FROM skus WHERE sku = 'A'")[0]["n"]

    planner.load("skus", "sku,replaced_by,conversion factor", [("A", "B", 2), ("C", "", 0)])
    planner.load("skus", "sku,replaced_by", [("A", "B")])
    assert factor() == 2
    assert "above 0" in refused(planner, "skus", "sku,replaced_by,factor", ("A", "B", 0))
    planner.load("skus", "sku,replaced_by", [("A", "C")])
    assert factor() is None


def test_a_kit_is_a_phantom_by_its_own_type_or_its_skus(planner):
    def phantoms():
        rows = planner("list", "kits", "--format", "csv").out.split()[1:]
        return [row.split(",")[0] for row in rows if row.endswith("true")]

    planner.load("skus", "sku,item type", [("K3", "Kit/Package"), ("K2", "Inventory")])
    rows = [("K1", "A", 1, "phantom"), ("K1", "B", 1, ""), ("K2", "A", 1, "Manufacture")]
    planner.load("kits", "kit,component,quantity,BoM Type", rows)
    planner.load("kits", "kit,component,quantity", [("K3", "A", 1)])
    assert phantoms() == ["K1", "K1", "K3"]
    planner.load("kits", "kit,component,quantity,phantom", [("K3", "A", 1, "no")])
    assert phantoms() == ["K1", "K1"]


def test_offers_keep_the_key_that_programs_write_them_by_and_survive_a_backup(planner, tmp_path):
    rows = [("A", "S", 2, "", ""), ("A", "S", 3, SOON, "box of 3")]
    planner.load("offers", "sku,supplier,price,valid from,unit", rows)
    planner.sql(
        "INSERT INTO offers (sku_id, supplier_id, unit_cost) "
        "VALUES (sku_id('A'), supplier_id('S'), 4) "
        "ON CONFLICT (sku_id, supplier_id, min_order_quantity) DO UPDATE SET unit_cost = 4"
    )
    planner("db", "backup", backup := tmp_path / "backup.zip")
    planner("remove", "offers", "--all")
    assert prices(planner) == []
    planner("db", "restore", backup, "--overwrite")
    assert prices(planner) == [(4, None, None, None), (1, None, None, 3)]
