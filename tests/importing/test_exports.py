"""Shops' and ERPs' reports, recognised by their headers."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta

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


def test_a_shops_two_exports_give_its_buy_list_with_no_flag(planner, load):
    today = datetime.now(UTC).date()
    lines = [f"#{n},,{today - timedelta(n)} 09:00:00 +0000,10,'007,,,\n" for n in range(1, 41)]
    load("demand", SHOPIFY + "".join(lines))
    header = INVENTORY.replace("Location,", "Location,Incoming (not editable),")
    load("stock", header + "pen,'007,Shop,0,0,2,1,3,\npen,'007,Depot,24,0,0,30,30,\n")
    planner("run")
    # 14 days to wait and 30 to cover, less 33 on hand, 2 of them promised, and 24 on their way.
    [line] = json.loads(planner("buy-list", "--format", "json").out)
    assert (line["sku"], line["order_quantity"]) == ("007", 440 - 33 + 2 - 24)


def test_shopify_orders_that_were_voided_go_and_refunds_are_told_of(read):
    text = "Name,Financial Status,Created at,Lineitem quantity,Lineitem sku,Cancelled at\n"
    text += "#1,voided,2026-03-02,1,A,\n#1,,,1,B,\n#2,refunded,2026-03-02,1,C,"
    assert [row[0] for row in read.rows("demand", text)] == ["C"]
    assert "1 row of orders with a refund" in str(read.summary("demand", text))


def test_shopifys_other_inventory_export_has_a_column_for_each_location(read):
    text = "Handle,Option1 Value,SKU,HS Code,COO,Shop,Depot\nmug,,MUG,69,PT,4,not stocked\n"
    text += "tee,S,'01,,,0,25\ncard,,,,,1,1"
    assert read.rows("stock", text) == [("MUG", "Shop", 4), ("01", "Shop", 0), ("01", "Depot", 25)]


REPORT = "order-id\tpurchase-date\tproduct-name\tsku\tquantity-purchased\n"


@pytest.mark.parametrize("name", ['"Pan, 12 inch', 'Lid 12"', '"Big" pan', '"Lid 12"""'])
def test_in_amazons_reports_a_quotation_mark_is_only_text(read, name):
    text = REPORT + f'1\t2026-03-02\t{name}\tPAN\t2\n2\t2026-03-03\tLid 12"\tL"\t1\n'
    assert read.rows("demand", text) == [("PAN", "2026-03-02", 2), ('L"', "2026-03-03", 1)]


def test_an_order_in_both_of_amazons_reports_counts_once(load, demand):
    load("demand", AMAZON + "1\t2026-03-03T02:00:00+00:00\tShipped\tAmazon.com\tPAN\tShipped\t2\n")
    load("demand", REPORT + "1\t2026-03-02T18:00:00-08:00\tPan\tPAN\t2\n")
    assert demand() == [("PAN", "2026-03-02", 2)]


WOOCOMMERCE = (
    "ID,Type,SKU,Name,In stock?,Stock,Categories\n"
    '1,simple,MUG,Mug,1,37,"Cups\\, mugs, Gifts"\n2,simple,POST,Postage,1,,\n'
    "3,variable,TEE,Shirt,1,9,Clothes\n4,variation,TEE-S,Shirt S,1,parent,\n5,simple,,Card,1,,\n"
)


def test_woocommerce_products_give_the_stock_that_is_tracked_and_the_skus(load, table):
    load("skus", WOOCOMMERCE)
    assert table("SELECT sku, category FROM skus ORDER BY id")[::3] == [
        ("MUG", "Cups, mugs"),
        ("TEE-S", None),
    ]
    assert "under the parent's SKU" in load("stock", WOOCOMMERCE, "--replace")
    assert table(
        "SELECT sku, on_hand FROM stock_figures JOIN item_codes USING (item_id) ORDER BY 1"
    ) == [("MUG", 37), ("TEE", 9)]


def test_an_export_whose_columns_the_user_names_is_read_as_a_plain_table(read):
    text = "ID,Type,SKU,In stock?,Stock\n1,simple,MUG,1,37"
    assert read.rows("stock", text, columns={"on_hand": "Stock"}) == [("MUG", 37)]


@pytest.mark.parametrize("flags", [(), ("--replace",)])
def test_amazons_order_report_does_not_revive_a_cancelled_order(load, demand, flags):
    all_orders = AMAZON.replace("quantity", "quantity-purchased")
    load("demand", all_orders + "1\t2026-03-02T13:00:00Z\tCancelled\tAmazon.com\tPAN\t\t\n")
    load("demand", all_orders + "2\t2026-03-03T13:00:00Z\tShipped\tAmazon.com\tPAN\t\t1\n")
    report = REPORT + "1\t2026-03-02T13:00:00Z\tPan\tPAN\t9\n2\t2026-03-03T13:00:00Z\tPan\tPAN\t1\n"
    for _ in range(2):
        said = load("demand", report, *flags)
        assert demand() == [("PAN", "2026-03-03", 1)]
    assert "Left out 1 row that an earlier report showed as cancelled" in said
    assert "This report includes cancelled orders" in said


def test_amazons_own_stock_is_what_it_can_sell_and_what_is_inbound(read):
    text = (
        "sku\tmfn-fulfillable-quantity\tafn-listing-exists\tafn-fulfillable-quantity\t"
        "afn-unsellable-quantity\tafn-reserved-quantity\tafn-fc-transfer-quantity\t"
        "afn-inbound-working-quantity\tafn-inbound-shipped-quantity\n"
        "PAN\t\tYes\t1,090\t5\t4\t6\t10\t50\nLID\t30\tNo\t0\t0\t0\t0\t0\t0\n"
    )
    assert read.rows("stock", text) == [("PAN", 1100, 4, 60)]
    assert "Left out 1 row: not shipped by Amazon" in str(read.summary("stock", text))
    assert "is not a number" in read.refusal("stock", text.replace("\t50", "\t2.5"))


def test_the_parts_that_a_subcontractor_uses_up_are_demand(read):
    text = LEDGER + (
        "2026-03-02,NUT,0,-40,0,Jobber,Subcontracting Receipt,MAT-SCR-1\n"
        "2026-03-02,AXLE,10,0,0,Stores,Subcontracting Receipt,MAT-SCR-1\n"
        "2026-03-03,NUT,8,0,0,Jobber,Subcontracting Receipt,MAT-SCR-RET-1\n"
        "2026-03-03,AXLE,0,-2,0,Stores,Subcontracting Receipt,MAT-SCR-RET-1\n"
    )
    rows = [row[:4] for row in read.rows("demand", text)]
    assert rows == [("NUT", "Jobber", "2026-03-02", 40), ("NUT", "Jobber", "2026-03-03", -8)]


def test_business_centrals_hidden_columns_are_named_when_they_are_absent(read):
    text = "Posting Date,Entry Type,Item No.,Quantity,Variant Code\n2026-03-02,Sale,A,-1,"
    said = str(read.summary("demand", text))
    assert "no column Drop Shipment" in said
    assert "no column Variant Code" not in said
