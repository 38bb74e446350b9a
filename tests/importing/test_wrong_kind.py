"""A file that is plainly another kind is refused, and any other is not."""

import pytest

from planner.importing.kinds import KINDS
from planner.importing.layout.likeness import kind_signs
from planner.importing.layout.which_kind import likeliest_kind, mistake_in
from planner.importing.options import ImportOptions

INVOICES = "Invoice No,Date,SKU,Description,Qty,Unit Price,Customer"
PURCHASES = "PO,Order Date,Supplier,Item,Description,Qty,Unit Cost"

# Each header with its own kind first, the others that it may serve as, and those that it may not.
HEADERS = [
    (INVOICES, "demand", "stock skus stockouts exclusions policies"),
    ("Order No,Order Date,SKU,Qty", "demand orders forecasts", "stock skus"),
    ("Order No,Order Date,Customer,SKU,Qty", "demand forecasts", "orders stock"),
    ("Invoice Date,Item Code,Qty", "demand", "stock skus"),
    ("Date,SKU,Units Sold", "demand", "stock skus"),
    ("sku,date,quantity", "demand stock forecasts stockouts exclusions", "skus"),
    ("Date,SKU,Product Name,Vendor,Qty,Unit Cost", "demand stock", ""),
    ("Invoice No,Date,Due Date,PO Number,Vendor,Customer,SKU,Qty", "demand", "stock"),
    ("Date,SKU,Qty,On Hand", "demand stock", ""),
    ("Date,SKU,Qty,Forecast", "forecasts demand", ""),
    ("Date,SKU,Qty,Vendor,Price,Lead Time", "demand stock", ""),
    ("SKU,Name,2026-02-01,2026-02-02", "demand forecasts", ""),
    ("Rechnungsnr.,Datum,Kunde,Artikel,Menge", "demand", "stock skus"),
    ("Nº factura,Fecha factura,Producto,Cantidad", "demand", "stock skus"),
    (PURCHASES, "orders", "demand stock skus offers suppliers"),
    ("po,sku,order_date,quantity", "orders", "demand stock skus"),
    ("Order No,Date,Vendor Name,SKU,Qty,ETA", "orders", "demand"),
    ("PO Number,Date,Vendor,SKU,Qty,Customer,Invoice No", "demand orders", ""),
    ("Bestellnr.,Datum,Lieferant,Artikel,Menge,Liefertermin", "orders", "demand skus"),
    ("N° commande,Date,Fournisseur,Article,Qté,Qté reçue", "orders", "demand"),
    (
        "Order Reference,Vendor,Order Deadline,Order Lines/Product,Order Lines/Quantity",
        "orders",
        "skus",
    ),
    ("order_number,sku,due_date,quantity", "customer_orders", "stock skus"),
    ("Order No,Order Date,Due Date,Customer,SKU,Qty", "customer_orders demand", "orders stock"),
    ("Sales Order,SKU,Promised Date,Open Qty", "customer_orders", "skus"),
    ("Sales Order,SKU,Ship Date,Quantity,Status", "demand customer_orders", ""),
    ("Order No,Order Date,Supplier,SKU,Qty,Due Date", "orders", "customer_orders"),
    ("Order No,Supplier,SKU,Qty,Due Date", "orders", "customer_orders"),
    ("SKU,Batch,Best Before,Qty", "stock", ""),
    ("SKU,On Hand", "stock", "skus"),
    ("SKU,Qty,Last Sale Date,Last Customer,Units Sold,Date", "demand stock", ""),
    ("SKU,Warehouse,Qty,Last Sale Date", "stock", ""),
    ("SKU,Description,On Hand,Unit Cost", "stock skus", ""),
    ("SKU,Name,Bin,On Hand,Reserved,On Order,Date", "stock skus stockouts", ""),
    ("Date,SKU,Qty,Stock Value", "stock", "demand"),
    ("SKU,Name,Category,Supplier,Cost,Lead Time,Qty", "skus stock offers policies", ""),
    ("sku,name,supplier,unit_cost,lead_time_days", "skus offers policies", ""),
    ("SKU,Vendor,Vendor SKU,Price,Valid From,Valid To", "offers skus", ""),
    ("Supplier,Name,Lead Time,Email", "suppliers", ""),
    ("Promotion,SKU,Start,End", "events", "skus"),
    ("name,sku,start_date,end_date", "events", "skus"),
    ("SKU,Month,Forecast", "forecasts", "skus"),
    ("Parent,Part,Description,Qty", "kits", "stock"),
]


@pytest.mark.parametrize(("header", "serves_as", "refused_as"), HEADERS)
def test_a_header_is_suggested_accepted_and_refused_as_it_should_be(header, serves_as, refused_as):
    titles, own = header.split(","), serves_as.split()[0]
    assert likeliest_kind(titles) == own
    mistakes = {kind: mistake_in(titles, KINDS[kind], {}) for kind in KINDS}
    assert [kind for kind in serves_as.split() if mistakes[kind]] == []
    found = {kind: mistakes[kind] and mistakes[kind].actual for kind in refused_as.split()}
    assert found == dict.fromkeys(refused_as.split(), own)


def test_a_kinds_own_column_names_are_never_refused():
    assert kind_signs().keys() == KINDS.keys()
    for kind in KINDS.values():
        needed = [field.name for field in kind.fields if field.required] or ["sku"]
        for header in (kind.columns, *({*needed, name} for name in kind.columns)):
            assert mistake_in(list(header), kind, {}) is None, header


def test_the_refusal_names_the_kind_its_evidence_and_the_flag(load, table):
    sales = f"{INVOICES}\nI-1,2026-02-17,A,Nut,4,2,Shop"
    assert load("stock", sales, refused=True).strip() == (
        'stock.csv looks like demand, not stock: it has "Invoice No", "Customer". '
        "Nothing was imported.\n"
        "Import it with `planner import demand`, or pass --insist to read it as stock."
    )
    assert table("SELECT sku FROM skus") == []
    load("stock", sales, "--insist")
    assert table("SELECT on_hand FROM stock_figures") == [(4,)]
    assert "looks like demand" in load("stock", sales, refused=True)
    assert ImportOptions().with_flags("--insist").insist


def test_a_column_that_the_user_names_is_no_evidence(read):
    text = "Date,SKU,Qty,Customer\n2026-02-17,A,4,Shop"
    assert "looks like demand" in read.refusal("stock", text)
    assert read.rows("stock", text, columns={"location": "Customer"}) == [
        ("A", "Shop", "2026-02-17", 4)
    ]


def test_a_file_that_lacks_a_column_is_told_what_it_may_be(read):
    said = read.refusal("demand", "SKU,Date,On Hand\nA,2026-02-17,4")
    assert "no column for quantity" in said
    assert "Or is it stock? Import it with `planner import stock`." in said
