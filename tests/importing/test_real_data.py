"""Public files as they were published. The expected totals are worked out here with `csv`."""

import csv
import gzip
import statistics
from collections import Counter, defaultdict
from datetime import date

import pytest

SCMS_COLUMNS = (
    "po=PO / SO #",
    "sku=Item Description",
    "location=Country",
    "order_date=PO Sent to Vendor Date",
    "due_date=Scheduled Delivery Date",
    "receipt_date=Delivered to Client Date",
    "quantity=Line Item Quantity",
)


def records(path):
    with gzip.open(path, "rt", encoding="utf-8-sig", newline="") as file:
        yield from csv.DictReader(file)


def code(text):
    return text.strip().lower()


def test_invoice_lines_add_up_to_each_skus_days(planner, table, shared):
    path = shared / "data/online_retail_lines.csv.gz"
    planner("import", "demand", path)
    units, days = Counter(), defaultdict(set)
    for line in records(path):
        units[code(line["sku"])] += float(line["quantity"])
        days[code(line["sku"])].add(line["date"])
    stored = table("SELECT lower(sku), sum(quantity), count(*) FROM daily_demand GROUP BY sku")
    assert sorted(stored) == sorted((sku, units[sku], len(days[sku])) for sku in days)


def test_a_shops_inventory_export_loads_with_no_flags(planner, table, shared):
    path = shared / "data/shopify_inventory.csv.gz"
    planner("import", "stock", path)
    on_hand, reserved = Counter(), Counter()
    for listing in records(path):
        on_hand[code(listing["SKU"])] += float(listing["On hand (current)"])
        reserved[code(listing["SKU"])] += float(listing["Committed (not editable)"])
    stored = table(
        "SELECT lower(sku), on_hand, reserved FROM stock_figures JOIN item_codes USING (item_id)"
    )
    assert sorted(stored) == sorted((sku, on_hand[sku], reserved[sku]) for sku in on_hand)


@pytest.fixture
def check_lead_times(table, shared):
    parts, receipts, units = defaultdict(list), Counter(), 0
    for line in records(shared / "data/scms_orders.csv.gz"):
        placed, due, came = (
            date.fromisoformat(line[f"{name}_date"]).toordinal()
            for name in ("order", "promised", "receipt")
        )
        if came >= placed:
            supplier, po, *item = (code(line[n]) for n in ("supplier", "po", "sku", "location"))
            parts[supplier, po, *item].append((placed, due, came, float(line["quantity"])))
            receipts[supplier] += 1
            units += float(line["quantity"])

    orders = defaultdict(lambda: defaultdict(list))
    for (supplier, po, *_), lots in parts.items():
        first_due = min(due for _, due, _, _ in lots)
        first = [(came - placed, size) for placed, due, came, size in lots if due == first_due]
        late = [(max(came - due, 0) * (due > first_due), size) for _, due, came, size in lots]
        days = sum(statistics.fmean(*zip(*each, strict=True)) for each in (first, late))
        orders[supplier][po].append(days)

    def check():
        assert table("SELECT count(*), sum(quantity) FROM lead_time_receipts") == [(4587, units)]
        stored = table("SELECT supplier, receipts, avg_lead_time_days FROM supplier_lead_times")
        assert {code(supplier): (lines, mean) for supplier, lines, mean in stored} == {
            supplier: (receipts[supplier], pytest.approx(statistics.mean(means)))
            for supplier, each in orders.items()
            for means in [map(statistics.mean, each.values())]
        }

    return check


def test_orders_with_receipts_before_them_load_only_by_skipping_those(
    planner, table, shared, check_lead_times
):
    command = ("import", "orders", shared / "data/scms_orders.csv.gz")
    said = planner.refusal(*command)
    assert said.count("is before order_date") == 5
    assert "5 bad rows in all" in said
    planner(*command, "--skip-bad-rows")
    assert table("SELECT count(*) FROM data_problems") == [(5,)]
    check_lead_times()


def test_the_same_orders_load_from_the_file_as_published(planner, shared, check_lead_times):
    flags = [word for column in SCMS_COLUMNS for word in ("--column", column)]
    planner("import", "orders", shared / "data/scms_as_published.csv.gz", *flags, "--skip-bad-rows")
    check_lead_times()


def test_monthly_totals_of_spare_parts_load_and_plan(planner, table, shared):
    path = shared / "data/spare_raf.csv.gz"
    assert "--period month" in planner.refusal("import", "demand", path)
    planner("import", "demand", path, "--period", "month")
    units, last_year = Counter(), Counter()
    for month in records(path):
        units[month["sku"]] += float(month["quantity"])
        last_year[month["sku"]] += float(month["quantity"]) * (month["date"] >= "2002")
    assert dict(table("SELECT sku, sum(quantity) FROM daily_demand GROUP BY sku")) == units

    planner("run", "--as-of", "2003-01-01")
    daily = dict(table("SELECT sku, avg_daily_demand FROM plan"))
    assert daily.keys() == units.keys()
    assert sum(daily.values()) == pytest.approx(last_year.total() / 365, rel=0.02)
