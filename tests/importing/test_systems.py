"""Exports whose columns the user chooses: Odoo, ERPNext, Xero, NetSuite, Zoho and Business One."""

import tomllib
from pathlib import Path

import pytest

from planner.importing.formats import records
from planner.importing.kinds import KINDS
from planner.importing.layout import systems

PARTS = """
    SELECT po, sku, state, quantity, expected_date FROM order_parts JOIN item_codes USING (item_id)
    ORDER BY 1, 2, 3"""


def picked(read, kind, text, *columns, **options):
    rows = read.summary(kind, text, **options).first_rows.select(*columns).values
    return [tuple(str(cell) if hasattr(cell, "year") else cell for cell in row) for row in rows]


def test_each_system_names_only_columns_that_its_kind_has():
    known = tomllib.loads(Path(systems.__file__).with_suffix(".toml").read_text("utf-8"))
    for facts in known.values():
        for kind in facts.keys() - {"title", "signs", "lines"}:
            named = facts[kind].get("columns", {}) | facts[kind].get("otherwise", {})
            assert named.keys() <= set(KINDS[kind].columns)


@pytest.mark.parametrize("block", [10, 10_000])
def test_odoo_gives_an_orders_fields_on_its_first_line_only(read, monkeypatch, block):
    monkeypatch.setattr(records, "CHARACTERS_IN_A_BLOCK", block)
    text = (
        "Order Reference,Order Date,Warehouse,Status,Order Lines/Product,Order Lines/Quantity\n"
        "S1,2026-02-17 10:00:00,North,Locked,[PEN] Pen (Red),4\n,,,,,0\n,,,,[INK] Ink,2\n"
        "S2,2026-02-18 10:00:00,North,Quotation Sent,[PEN] Pen (Red),50\n,,,,[INK] Ink,20\n"
        "S3,2026-02-19 10:00:00,,Sales Order,[INK] Ink,1\n,,,,[PEN] Pen (Red),7\n"
    )
    assert read.rows("demand", text) == [
        ("PEN", "North", "2026-02-17", 4, "sale"),
        ("INK", "North", "2026-02-17", 2, "sale"),
        ("INK", None, "2026-02-19", 1, "sale"),
        ("PEN", None, "2026-02-19", 7, "sale"),
    ]


def test_odoos_purchase_orders_are_open_as_far_as_they_have_not_come(load, table):
    text = (
        "Order Reference,Vendor,Order Deadline,Confirmation Date,Receipt Date,Status,"
        "Order Lines/Product/Internal Reference,Order Lines/Quantity,Order Lines/Received Qty\n"
        "P1,Acme,2026-02-01,2026-02-02,2026-02-20,Locked,PEN,100,30\n,,,,,,INK,10,0\n"
        "P2,Acme,2026-02-03,,2026-02-21,RFQ,PEN,500,0\n,,,,,,INK,50,0\n"
    )
    assert "Left out 2 rows: never ordered" in load("orders", text)
    assert [row for row in table(PARTS) if row[2] == "open"] == [
        ("P1", "INK", "open", 10, "2026-02-20"),
        ("P1", "PEN", "open", 70, "2026-02-20"),
    ]


def test_odoos_purchase_orders_draw_a_note_if_they_do_not_say_what_came(read):
    text = (
        "Order Reference,Order Deadline,Order Lines/Product,Order Lines/Quantity\nP,2026-02-01,A,5"
    )
    assert "old orders may count as open" in str(read.summary("orders", text))


def test_a_code_that_is_stored_with_its_brackets_is_still_that_sku(planner, load, table):
    planner.sql("INSERT INTO skus (sku) VALUES ('[A] Large')")
    load("stock", "Item,Qty\n[A] Large,5")
    load("stock", "Item,Qty\n[B] Small,6\n[C],7")
    assert table("SELECT sku FROM skus ORDER BY id") == [("[A] Large",), ("B",), ("[C]",)]


SALES = ("sku", "date", "quantity")
ORDERS = ("po", "sku", "supplier", "order_date", "due_date", "quantity")
STOCK = ("sku", "location", "on_hand", "reserved", "incoming")
KITS = ("kit", "component", "quantity")
EXPORTS = {
    "Odoo's bill of materials": (
        "kits",
        "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n"
        "[SET] Set,10,[PEN] Pen,20\n,,[INK] Ink,5\n[DUO] Duo,1,[PEN] Pen,2",
        KITS,
        [("SET", "PEN", 2), ("SET", "INK", 0.5), ("DUO", "PEN", 2)],
    ),
    "Odoo's technical names": (
        "demand",
        "name,date_order,state,order_line/product_id,order_line/product_uom_qty\n"
        "S1,2026-02-17,sale,[PEN] Pen,2\nS2,2026-02-17,sent,[PEN] Pen,9\n,,,[INK] Ink,9",
        SALES,
        [("PEN", "2026-02-17", 2)],
    ),
    "ERPNext's bill of materials": (
        "kits",
        "ID,Item,Quantity,Is Active,Is Default,Item Code (Items),Qty (Items),Stock Qty (Items)\n"
        "B1,SET,1,1,0,PEN,9,9\n,,,,,INK,9,9\nB2,SET,2,1,1,PEN,4,4\n,,,,,GLUE,500,0.5",
        KITS,
        [("SET", "PEN", 2), ("SET", "GLUE", 0.25)],
    ),
    "Xero's invoices": (
        "demand",
        "ContactName,InvoiceNumber,Reference,InvoiceDate,InventoryItemCode,Quantity,Type,Status\n"
        "Shop,I1,PO 5,17/02/2026,PEN,10.0000,Sales invoice,Paid\n"
        "Shop,I1,PO 5,17/02/2026,,1.0000,Sales invoice,Paid\n"
        "Shop,C1,,18/02/2026,PEN,2.0000,Sales credit note,Paid\n"
        "Shop,,,18/02/2026,,1.0000,Sales overpayment,Paid\n"
        "Shop,I2,,19/02/2026,PEN,70.0000,Sales invoice,Awaiting Approval",
        SALES,
        [("PEN", "2026-02-17", 10), ("PEN", "2026-02-18", -2)],
    ),
    "Xero's purchase orders": (
        "orders",
        "ContactName,PurchaseOrderNumber,Reference,Date,DeliveryDate,InventoryItemCode,Quantity,"
        "Status\nAcme,P1,x,17/02/2026,03/04/2026,PEN,5,Billed",
        (*ORDERS, "status"),
        [("P1", "PEN", "Acme", "2026-02-17", "2026-04-03", 5, "received")],
    ),
    "Xero's items": (
        "skus",
        "*ItemCode,ItemName,Quantity,PurchasesUnitPrice,SalesUnitPrice\nPEN,Pen,3,1.5,4",
        ("sku", "unit_cost", "unit_price"),
        [("PEN", 1.5, 4)],
    ),
    "NetSuite's orders, with their main line": (
        "orders",
        "Internal ID,Date,Document Number,Name,Status,Item,Quantity,Quantity Fulfilled/Received,"
        "Due Date/Receive By\n7,2/23/2026,P1,Acme,Pending Receipt,,,,3/4/2026\n"
        "7,2/23/2026,P1,Acme,Pending Receipt,PEN,40,0,3/4/2026",
        (*ORDERS, "received_quantity"),
        [("P1", "PEN", "Acme", "2026-02-23", "2026-03-04", 40, 0)],
    ),
    "NetSuite's stock, where the total is repeated and a zero is blank": (
        "stock",
        "Name,On Hand,Inventory Location,Location On Hand,Location Committed,Location On Order\n"
        "PEN,12,North,12,2,\nPEN,12,South,,,30",
        STOCK,
        [("PEN", "North", 12, 2, None), ("PEN", "South", 0, None, 30)],
    ),
    "NetSuite's items": (
        "skus",
        "Internal ID,Name,Display Name,Purchase Price\n7,PEN,Red pen,2",
        ("sku", "name", "unit_cost"),
        [("PEN", "Red pen", 2)],
    ),
    "Zoho's items": (
        "skus",
        "Item ID,Item Name,SKU,Description,Rate,Purchase Rate\n"
        "901,Pen,PEN,Red,QAR 4.00,QAR 1.50\n902,Fitting,,,QAR 9.00,",
        ("sku", "name", "unit_cost", "unit_price"),
        [("PEN", "Pen", 1.5, 4)],
    ),
    "Zoho's credit notes": (
        "demand",
        "Credit Note Date,Credit Note Number,Credit Note Status,Product ID,SKU,Quantity\n"
        "2026-02-17,C1,Closed,901,PEN,2\n2026-02-18,C2,Void,901,PEN,9",
        SALES,
        [("PEN", "2026-02-17", -2)],
    ),
    "Zoho's purchase orders": (
        "orders",
        "Purchase Order Date,Delivery Date,Purchase Order Number,Purchase Order Status,Vendor Name,"
        "Product ID,SKU,QuantityOrdered,QuantityReceived,Expected Arrival Date\n"
        "2026-02-17,2026-02-27,P1,Issued,Acme,901,PEN,40,10,",
        (*ORDERS, "received_quantity"),
        [("P1", "PEN", "Acme", "2026-02-17", "2026-02-27", 40, 10)],
    ),
    "Business One's stock": (
        "stock",
        "ItemCode,WhsCode,OnHand,IsCommited,OnOrder\nPEN,01,5,1,40\nINK,02,,,",
        STOCK,
        [("PEN", "01", 5, 1, 40), ("INK", "02", 0, None, None)],
    ),
    "Business One's orders": (
        "orders",
        "DocNum,DocDate,CardCode,ItemCode,Quantity,OpenQty,ShipDate,LineStatus,CANCELED\n"
        "7,2026-02-17,V1,PEN,40,15,2026-02-27,O,N\n8,2026-02-17,V1,INK,9,0,2026-02-27,C,Y",
        ("po", "supplier", "due_date", "open_quantity", "status"),
        [("7", "V1", "2026-02-27", 15, "open"), ("8", "V1", "2026-02-27", 0, "cancelled")],
    ),
    "Amazon's stock by condition": (
        "stock",
        "seller-sku\tcondition-type\tWarehouse-Condition-code\tQuantity Available\n"
        "PEN\tNewItem\tSELLABLE\t8\nPEN\tNewItem\tUNSELLABLE\t3",
        ("sku", "on_hand"),
        [("PEN", 8), ("PEN", 0)],
    ),
}


@pytest.mark.parametrize(("kind", "text", "columns", "rows"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_loads_as_it_was_saved(read, kind, text, columns, rows):
    assert picked(read, kind, text, *columns) == rows


def test_a_users_own_choice_of_column_keeps_the_systems_other_rules(read):
    text = (
        "Order Reference,Order Date,Order Lines/Product,Order Lines/Quantity,Order Lines/Sent\n"
        "S1,2026-02-17,[PEN] Pen,4,3\n,,[INK] Ink,2,1"
    )
    rows = read.rows("demand", text, columns={"quantity": "Order Lines/Sent"})
    assert rows == [("PEN", "2026-02-17", 3), ("INK", "2026-02-17", 1)]


def test_orders_beside_their_invoices_draw_a_note(read):
    text = "Type,Date,Item,Qty\nSales Order,2026-02-17,A,5\nInvoice,2026-02-18,A,5"
    assert '--status "Sales Order=not a sale"' in str(read.summary("demand", text))
