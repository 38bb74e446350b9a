"""Shops' and ERPs' reports, recognised by their headers."""

import csv
import io

import pytest

from tests.importing.forms import as_xlsx

SHOPIFY = "Name,Email,Created at,Lineitem quantity,Lineitem sku,Billing Name,Street,Cancelled at\n"
AMAZON = "amazon-order-id\tpurchase-date\torder-status\tsales-channel\tsku\titem-status\tquantity\n"
LEDGER = "Date,Item,In Qty,Out Qty,Balance Qty,Warehouse,Voucher Type,Voucher #\n"
INVENTORY = (
    "Handle,SKU,Location,Unavailable (not editable),Committed (not editable),"
    "Available (not editable),On hand (current),On hand (new)\n"
)
ORDERS = SHOPIFY + (
    "#1,jo@example.com,2026-03-02 23:50:00 -0500,2,PEN,Jo Bloggs,1 High St,\n"
    "#1,,,1,'007,,,\n"
    "#1,,,1,,,,\n"
    "#2,al@example.com,2026-03-03 09:00:00 -0500,5,PEN,Al Doe,2 Low St,2026-03-03 10:00:00 -0500\n"
    "#2,,,4,INK,,,\n"
)


def test_shopify_order_fields_hold_for_all_the_orders_lines(load, demand, table):
    said = load("demand", ORDERS)
    assert demand() == [("007", "2026-03-02", 1), ("PEN", "2026-03-02", 2)]
    assert "Left out 2 rows: cancelled orders.\nLeft out 1 row: no SKU." in said
    assert table("SELECT sku FROM skus ORDER BY sku") == [("007",), ("PEN",)]


def test_an_order_that_is_cancelled_later_stops_being_demand(load, demand):
    kept = "#3,,2026-03-03 09:00:00 -0500,1,INK,,,\n"
    load("demand", ORDERS.replace("2026-03-03 10:00:00 -0500", "") + kept)
    assert len(demand()) == 4
    assert "1 changed, 2 unchanged, 1 removed" in load("demand", ORDERS + kept)
    assert demand() == [
        ("007", "2026-03-02", 1),
        ("INK", "2026-03-03", 1),
        ("PEN", "2026-03-02", 2),
    ]


def test_channels_add_up_and_a_repeat_does_not(load, demand):
    amazon = AMAZON + "1\t2026-03-02T13:00:00+00:00\tShipped\tAmazon.com\tpen\tShipped\t4\n"
    for text in (ORDERS, amazon, ORDERS, amazon):
        load("demand", text)
    assert ("PEN", "2026-03-02", 6) in demand()
    load("demand", ORDERS, "--source", "second shop")
    assert ("PEN", "2026-03-02", 8) in demand()


def test_customers_are_neither_stored_nor_shown(planner, load):
    shifted = "#3,x@example.com,2026-03-04,1,Jo Bloggs,1 High St,Flat 2,Leeds,UK\n"
    bad = "#4,x@example.com,2026-03-04,some,PEN,Jo Bloggs,1 High St,\n"
    text = ORDERS + shifted + bad
    seen = load("demand", text, refused=True) + load("demand", text, "--skip-bad-rows")
    seen += str(
        planner("import", "demand", planner.folder / "demand.csv", "--skip-bad-rows", "--dry-run")
    )
    for row in planner.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'planner'"):
        seen += str(planner.sql(f"SELECT * FROM {row['tablename']}"))
    assert len(planner.sql("SELECT * FROM skipped_rows")) == 2
    assert not [word for word in ("Bloggs", "High St", "example.com", "Leeds") if word in seen]


def test_amazons_cancelled_orders_and_lines_are_not_demand(read):
    text = AMAZON + (
        "1\t2026-03-02T13:00:00+00:00\tShipped\tAmazon.com\tPEN\tShipped\t4\n"
        "1\t2026-03-02T13:00:00+00:00\tShipped\tAmazon.com\tINK\tCancelled\t\n"
        "2\t2026-03-03T13:00:00+00:00\tCancelled\tAmazon.com\tPEN\t\t2\n"
        "3\t2026-03-04T13:00:00+00:00\tPending\tNon-Amazon\tPEN\tUnshipped\t1\n"
    )
    assert read.rows("demand", text) == [("PEN", "2026-03-02", 4), ("PEN", "2026-03-04", 1)]
    assert "Counted 1 row of the channel Non-Amazon" in str(read.summary("demand", text))


def test_shopify_inventory_gives_stock_where_it_is_stocked(load, table):
    said = load(
        "stock",
        INVENTORY + "pen,PEN,Shop,0,2,10,12,99\npen-gift,pen,Shop,1,0,2,3,\ncard,,Shop,0,0,0,0,\n"
        "pen,PEN,Depot,not stocked,not stocked,not stocked,not stocked,\n",
    )
    assert table(
        "SELECT sku, location, on_hand, reserved FROM stock_figures JOIN item_codes USING (item_id)"
    ) == [("PEN", "Shop", 15, 2)]
    assert "listings that share a SKU: 1 SKU" in said
    assert "marked unavailable counts as on hand: 1 row" in said


ENTRIES = LEDGER + (
    ",'Opening',,,500,,,\n"
    "2026-03-02 10:00:00,NUT,0,-10.125,0,Stores,Delivery Note,DN-1\n"
    "2026-03-03 10:00:00,NUT,2.5,0,0,Stores,Sales Invoice,SI-RET-1\n"
    "2026-03-04 10:00:00,NUT,300,0,0,Stores,Purchase Receipt,PR-1\n"
    "2026-03-04 11:00:00,NUT,0,-30,0,Stores,Purchase Receipt,PR-RET-1\n"
    "2026-03-05 10:00:00,NUT,0,-7,0,Stores,Stock Reconciliation,SR-1\n"
    "2026-03-06 10:00:00,NUT,0,-50,0,Stores,Stock Entry,SE-1\n"
    "2026-03-06 10:00:00,NUT,50,0,0,Shop,Stock Entry,SE-1\n"
    "2026-03-07 10:00:00,NUT,0,-4,0,Stores,Stock Entry,SE-2\n"
    "2026-03-07 10:00:00,KIT,1,0,0,Stores,Stock Entry,SE-2\n"
)


def typed(text):
    def cell(value):
        try:
            return float(value)
        except ValueError:
            return value

    return as_xlsx([[cell(value) for value in row] for row in csv.reader(io.StringIO(text))])


@pytest.mark.parametrize("save", [str, typed])
def test_of_a_stock_ledger_only_sales_returns_and_issues_are_demand(read, save):
    assert read.rows("demand", save(ENTRIES)) == [
        ("NUT", "Stores", "2026-03-02", 10.125),
        ("NUT", "Stores", "2026-03-03", -2.5),
        ("NUT", "Stores", "2026-03-07", 4),
    ]


def test_a_ledger_of_one_warehouse_cannot_show_transfers_and_says_so(read):
    one_side = LEDGER + "2026-03-06 10:00:00,NUT,0,-50,0,Stores,Stock Entry,SE-1"
    assert "export all warehouses together" in str(read.summary("demand", one_side))
    assert "export all warehouses together" not in str(read.summary("demand", ENTRIES))


def test_an_export_is_not_read_as_something_else(read):
    assert "`planner import demand`" in read.refusal("orders", ORDERS)
    assert "Leave out --column" in read.refusal("demand", ORDERS, columns={"sku": "Email"})
    assert "Leave out --period" in read.refusal("demand", ORDERS, period="week")
