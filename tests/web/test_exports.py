"""A page's download begins with the columns of its table. Programs' forms keep their order."""

import csv
import io
import re

import fastexcel
import pytest

from planner.db.buying import alerts, buy_list, checks
from planner.db.buying.to_do import AlertCost, ItemToDo, ListedLine
from planner.db.orders import advice, headings
from planner.db.results.current_plan import existing_run
from tests.alerts.shop import day

ITEM = {"Item": ["sku", "location", "name"]}
# For each page: its download, the columns that stand above its table, and those of the download
# for each of its headings that has another name there.
PAGES = {
    "/": (
        "/buy-list.xlsx",
        ["Supplier"],
        {"Item": ["SKU", "Location", "Name"], "Order": ["Quantity"]},
    ),
    "/?supplier=Acme": (
        "/buy-list.csv?supplier=Acme",
        ["supplier"],
        ITEM
        | {"To do": ["action"], "Runs out": ["stockout_date"], "Reorder at": ["reorder_point"]}
        | {"Order": ["order_quantity"]},
    ),
    "/budget?amount=100000": (
        "/budget.xlsx?amount=100000",
        ["Supplier"],
        {"Item": ["SKU", "Location", "Name"], "Why": ["Reason"], "Order": ["Quantity"]},
    ),
    "/transfers": (
        "/transfers.xlsx",
        ["From", "To"],
        {"Item": ["SKU", "Name"], "On hand": ["On hand there"], "On order": ["On order there"]}
        | {"Send": ["Quantity"]},
    ),
    "/items": (
        "/items.csv",
        [],
        ITEM
        | {"To do": ["action"], "Order": ["order_quantity"], "Reorder at": ["reorder_point"]}
        | {"Demand a day": ["expected_daily_demand"], "Class": ["abc_class", "xyz_class"]},
    ),
    "/excess": (
        "/excess.xlsx",
        [],
        {"Item": ["SKU", "Location", "Name"], "Could be cancelled": ["Excess on order"]},
    ),
    "/orders/chase": (
        "/orders/chase.xlsx",
        ["po", "supplier", "from_location"],
        ITEM
        | {"Due": ["due_date"], "Runs out": ["needed_on"], "Late quantity": ["quantity"]}
        | {"Units short": ["units_at_risk"]},
    ),
    "/outlook/late": (
        "/outlook/late.csv",
        [],
        {"Order": ["order_number"], "Item": ["sku", "location"], "Due": ["due_date"]}
        | {"To ship": ["quantity"], "Short on the day": ["short_quantity"]}
        | {"All there by": ["ready_on"]},
    ),
    "/outlook?by=location&name=hub": (
        "/outlook.csv?by=location&name=hub",
        ["location"],
        {"Sales at cost": ["cost_of_sales"]},
    ),
    "/scorecard": ("/scorecard.xlsx?by=class", ["Month"], {}),
}


@pytest.fixture
def busy(planner):
    """With something on every page."""
    skus = [(sku, "Acme", 2, 5) for sku in ("LOW", "LATE", "PILE")]
    planner.load("skus", "sku,supplier,unit_cost,unit_price", skus)
    planner.load("locations", "location,supplied_from,transit_days", [("shop", "hub", 2)])
    sold = [(sku, "hub", day(-ago), 10) for sku, *_ in skus for ago in range(1, 61)]
    sold += [("LOW", "shop", day(-ago), 1) for ago in range(1, 61)]
    planner.load("demand", "sku,location,date,quantity", sold)
    counts = [("LOW", "hub", 50), ("LOW", "shop", 0), ("LATE", "hub", 5), ("PILE", "hub", 9000)]
    planner.load("stock", "sku,location,on_hand", counts)
    header = "po,sku,location,order_date,due_date,quantity"
    planner.load("orders", header, [("P1", "LATE", "hub", day(-9), day(9), 30)])
    header = "order_number,sku,location,due_date,quantity"
    planner.load("customer_orders", header, [("S1", "LOW", "shop", day(1), 900)])
    planner("policy", "set", "method=days_of_demand")
    planner("run")


def headings_of(page):
    """Of the first table that is no chart's."""
    without_charts = re.sub(r"<figure.*?</figure>", "", page, flags=re.DOTALL)
    head = without_charts.partition("<thead>")[2].partition("</thead>")[0]
    cells = re.findall(r"<th[ >].*?</th>", head, re.DOTALL)
    return [text for cell in cells if (text := re.sub(r"<[^>]*>|[▲▼↑↓]", "", cell).strip())]


def rows_of(download):
    if ".csv" in download.url.path:
        return list(csv.reader(io.StringIO(download.content.decode("utf-8-sig"))))
    sheet = fastexcel.read_excel(download.content).load_sheet(0, header_row=None, dtypes="string")
    return sheet.to_polars().rows()


def plain(names):
    return [name.lower().replace("_", " ") for name in names]


def test_every_download_begins_with_the_columns_of_its_page(web, busy, planner):
    for page, (address, above, renamed) in PAGES.items():
        shown = headings_of(web.viewer.get(page).raise_for_status().text)
        expected = above + [name for each in shown for name in renamed.get(each, [each])]
        header, *rows = rows_of(web.viewer.get(address).raise_for_status())
        assert len(shown) > 3, page
        assert plain(header[: len(expected)]) == plain(expected), page
        assert len(set(header)) == len(header), page
        assert rows, page

    header, *rows = rows_of(web.viewer.get("/buy-list.csv"))
    from_the_page = [dict(zip(header, row, strict=True)) for row in rows]
    printed = csv.DictReader(io.StringIO(planner("buy-list", "--format", "csv").out))
    assert printed.fieldnames[:5] == ["supplier", "sku", "name", "location", "order_quantity"]
    for line, same in zip(from_the_page, printed, strict=True):
        assert line.items() >= same.items()
    [late] = (line for line in from_the_page if line["sku"] == "LATE")
    assert (late["on_hand"], late["on_order"], late["reorder_point"]) == ("5", "30", "210")


def test_rows_have_the_fields_that_their_types_name(busy, database):
    """A TypedDict takes any columns, so nothing else would notice."""
    with database.snapshot() as connection:
        run = existing_run(connection)
        [line, *_] = buy_list.lines(connection, run)
        [advised, *_] = advice.lines(connection, None, None)
        rows = {
            ListedLine: line,
            ItemToDo: buy_list.of_items(connection, run.id, [line["item_id"]])[0],
            AlertCost: checks.alert_costs(connection, run.id, [line["alert_id"]])[0],
            alerts.Alert: alerts.find_alert(connection, line["alert_id"]),
            advice.AdvisedLine: advised,
            headings.Summary: headings.summaries(connection, [advised["order_id"]])[0],
        }
    for kind, row in rows.items():
        assert kind.__required_keys__ <= row.keys(), kind
