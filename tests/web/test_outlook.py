"""The year ahead, by command, on its page and through the API.

An item with 30 in stock sells 2 a day, so it reaches its reorder point of 20 on day 5, and every 15
days after that. Each of those 24 orders is for 30, and takes 5 days.
"""

import csv
import io
import json
import zipfile
from datetime import date

import fastexcel
import pytest

from planner.use_cases.outlook import planned_orders
from tests.alerts.shop import day
from tests.web.client import text_of

AS_OF = date(2026, 3, 10)  # which leaves 22 days of March
MONEY = ("purchases", "payments", "sales", "cost_of_sales", "stock_value")


def printed(planner, *flags):
    return json.loads(planner("outlook", *flags, "--format", "json").out)


def money_in(month):
    return tuple(month[name] for name in MONEY)


def cells(content, sheet=0):
    return fastexcel.read_excel(content).load_sheet(sheet, header_row=None).to_polars().rows()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as workbook:
        return {name: workbook.read(name).decode() for name in workbook.namelist()}


def every_page(web, path, **query):
    page = web.viewer.get(path, params=query).raise_for_status().json()
    yield from page["items"]
    while page["next"]:
        page = web.viewer.get(page["next"]).raise_for_status().json()
        yield from page["items"]


@pytest.fixture
def two_suppliers(shop, planner):
    shop.describe("A", "Acme", unit_cost=3, unit_price=5, category="Tools")
    shop.describe("B", "Bolts", unit_cost=10, unit_price=20)
    planner.load("suppliers", "supplier,payment_days", [("Acme", 30)])
    shop.run({"A": 30, "B": 30}, on=AS_OF)


@pytest.mark.usefixtures("two_suppliers")
def test_purchases_count_when_ordered_and_payments_when_they_fall_due(planner, web):
    months = printed(planner, "--by", "supplier", "--only", "acme")
    # March orders on days 5 and 20, and ends with 16. April pays for the first, on day 40.
    assert money_in(months[0]) == (180, 0, 220, 132, 48)
    assert money_in(months[1])[:4] == (180, 90, 300, 180)
    assert [(each["month"], each["days"]) for each in months[::12]] == [
        ("2026-03-01", 22),
        ("2027-03-01", 9),
    ]
    table = " ".join(planner("outlook").out.split())
    assert "Mar 2026 (part) 780.00 300.00 1,100.00 572.00 208.00" in table
    assert "Total 9,360.00 9,180.00 18,250.00 9,490.00" in table  # Acme's last two are not yet due

    page = web.read("/outlook")
    assert "Mar 2026 (part) 780.00 300.00 1,100.00 572.00 208.00 4" in page
    assert "Mar 2026 has 22 days and Mar 2027 has 9 days" in page
    assert "days old: it was made for 2026-03-10" in page
    [whole] = web.viewer.get("/api/v1/outlook").json()["items"]
    assert whole["months"] == printed(planner)


@pytest.mark.usefixtures("two_suppliers")
def test_groups_come_by_what_they_buy_and_each_can_be_opened(planner, web):
    groups = every_page(web, "/api/v1/outlook", by="category", limit=1)
    assert [(each["name"], each["year"]["purchases"]) for each in groups] == [
        (None, 24 * 300),
        ("Tools", 24 * 90),
    ]
    assert "Bolts 7,200.00 7,200.00 14,600.00 7,300.00" in web.read("/outlook", by="supplier")
    assert "Purchases 2,160 " in web.read("/outlook", by="category", name="TOOLS")
    assert "Purchases 7,200 " in web.read("/outlook", by="category", name="")
    assert "Purchases 9,360 " in web.read("/outlook", by="location", name="main")
    assert 'no category "Tols"' in planner.refusal("outlook", "--by", "category", "--only", "Tols")
    assert "a different list" in planner.refusal(
        "outlook", "--by", "category", "--supplier", "Acme"
    )


@pytest.mark.usefixtures("two_suppliers")
def test_the_workbook_has_the_months_the_groups_and_a_chart_of_them(web):
    content = web.viewer.get("/outlook.xlsx?by=supplier").content
    assert cells(content)[1][:3] == ("Mar 2026 (part)", "780", "300")
    assert cells(content, "By supplier")[14][:3] == ("Acme", "Mar 2026 (part)", "180")
    assert "'By month'!$B$2:$B$14" in parts_of(content)["xl/charts/chart1.xml"]


def test_a_sum_of_which_nothing_is_known_is_not_shown_as_zero(shop, planner, web):
    shop.describe("BARE", "Bare")
    shop.describe("UNCOUNTED", "Blind", unit_cost=3, unit_price=5)
    shop.stock({"BARE": 30, "UNCOUNTED": 0}, on=AS_OF)
    planner.sql("DELETE FROM stock_figures WHERE on_hand = 0")
    shop.run(on=AS_OF)
    april = {row["supplier"]: money_in(row) for row in printed(planner, "--by", "supplier")[1::13]}
    assert april == {"Bare": (None,) * 5, "Blind": (None, None, 300, 180, None)}
    said = planner("outlook")
    assert "Total unknown unknown 3,650.00 2,190.00" in " ".join(said.out.split())
    for text in (said.err, web.read("/outlook")):
        assert "leave out 24 order lines with no cost" in text
        assert "up to 1 item a month with no selling price" in text
        assert "Nothing is planned for 1 item with no stock figure" in text
    assert "Apr 2026" + " unknown" * 5 in web.read("/outlook", by="supplier", name="Bare")


def test_a_plan_of_an_earlier_release_asks_for_a_run(shop, planner, web):
    assert "no plan yet" in planner.refusal("outlook")
    shop.run({"A": 30})
    planner.sql("DELETE FROM plan_projections; DELETE FROM plan_months")
    for flags in ([], ["--late"], ["--orders"]):
        assert "next run will make the outlook" in planner.refusal("outlook", *flags)
    assert "next run will make the outlook" in web.read("/outlook")
    assert "The next run will project it" in web.read("/item", sku="A")
    assert web.viewer.get("/api/v1/planned-orders").status_code == 404


def test_a_suppliers_forecast_is_in_their_codes_and_packs_over_all_locations(shop, planner, web):
    shop.describe("A", "Acme", name="=1+1", purchase_unit="box")
    shop.describe("B", "Acme")
    planner.load("offers", "sku,supplier,supplier_sku,pack_size", [("A", "Acme", "AC-7", 10)])
    shop.stock({"A": 30}, on=AS_OF, location="north")
    shop.run({"A": 30, "B": 30}, on=AS_OF)
    rows = printed(planner, "--supplier", "acme")
    march = [row for row in rows if row["order_month"] == "2026-03-01"]
    assert [(row["code"], row["quantity"], row["packs"], row["pack"]) for row in march] == [
        ("AC-7", 120, 12, "box"),
        ("B", 60, None, None),
    ]
    assert sum(row["quantity"] for row in rows) == 3 * 24 * 30
    assert web.viewer.get("/api/v1/supplier-forecast?supplier=Acme").json()["items"] == rows

    link = "/outlook/forecast.xlsx?supplier=Acme"
    assert all(
        link in web.viewer.get(page).text
        for page in ("/supplier?supplier=Acme", "/outlook?by=supplier")
    )
    content = web.viewer.get(link).content
    assert cells(content, "Forecast in units")[5][:6] == ("AC-7", "A", "=1+1", "10", "box", "120")
    assert cells(content, "Forecast in packs")[5][5] == "12"
    assert not any("<f>" in part for part in parts_of(content).values())
    assert ",'=1+1," in web.viewer.get(link.replace("xlsx", "csv")).text


def test_a_suppliers_forecast_gives_nothing_else_away_in_any_format(shop, planner, web):
    shop.describe("A", "Acme", unit_price=98765)
    shop.describe("THEIRS", "Rival", unit_cost=87654)
    offers = [("A", "Acme", "AC-7", 65432), ("A", "Rival", "RV-9", 76543)]
    planner.load("offers", "sku,supplier,supplier_sku,unit_cost", offers)
    promised = [("SO-SECRET", "THEIRS", AS_OF, 99, "Bigcorp")]
    planner.load("customer_orders", "order_number,sku,due_date,quantity,customer", promised)
    shop.run({"A": 137.531, "THEIRS": 30}, on=AS_OF)

    said = [
        planner("outlook", "--supplier", "Acme", "--format", f) for f in ("table", "csv", "json")
    ]
    texts = [each.out + each.err for each in said]
    planner("outlook", "--supplier", "Acme", "--output", file := planner.folder / "acme.xlsx")
    for content in (
        file.read_bytes(),
        web.viewer.get("/outlook/forecast.xlsx?supplier=Acme").content,
    ):
        texts.append("".join(parts_of(content).values()))
    for path in ("/outlook/forecast.csv", "/api/v1/supplier-forecast"):
        texts.append(web.viewer.get(path, params={"supplier": "Acme"}).text)
    secrets = "Rival RV-9 THEIRS SO-SECRET Bigcorp 98765 87654 76543 65432 137.53".split()
    for text in texts:
        assert "AC-7" in text
        assert "Forecast, not an order" in text
        assert [each for each in secrets if each in text.replace(",", "")] == []


def test_an_order_that_cannot_be_met_is_listed_and_linked_from_today(shop, planner, web):
    shop.run({"A": 30})
    assert "/outlook/late" not in web.viewer.get("/").text + web.viewer.get("/outlook").text
    assert "no customer order" in planner("outlook", "--late").err
    promised = [("SO-1", "A", day(0), 100, "<b>Jo"), ("SO-2", "A", day(60), 100, "")]
    planner.load("customer_orders", "order_number,sku,due_date,quantity,customer", promised)
    shop.run()
    # 30 are there on the day, and the rest takes 5 days.
    late = ["SO-1", "A", "main", str(day(0)), 100, 70, str(day(5)), "<b>Jo"]
    assert [list(row.values()) for row in printed(planner, "--late")] == [late]
    assert list(every_page(web, "/api/v1/late-customer-orders")) == printed(planner, "--late")
    for page in ("/outlook", "/outlook/late"):
        assert f"SO-1 A {day(0)} 100 70 {day(5)} <b>Jo" in web.read(page)
    assert cells(web.viewer.get("/outlook/late.xlsx").content)[1][0] == "SO-1"
    today = web.viewer.get("/")
    assert "1 customer order cannot be met in time: SO-1. See what is short" in text_of(today)
    assert 'href="/outlook/late"' in today.text
    item = web.read("/item", sku="A")
    assert f"SO-1 <b>Jo {day(0)} 100 70 short on the day SO-2 {day(60)} 100 Less" in item


def test_planned_lines_are_paged_and_filtered_without_loss(shop, planner, web, monkeypatch):
    monkeypatch.setattr(planned_orders, "FIRST_BATCH", 1)
    shop.describe("A", "Acme", unit_cost=3)
    shop.stock({"A": 30}, location="north")
    shop.run({"A": 10, "B": 30, "FULL": 9999})
    path = "/api/v1/planned-orders"
    lines = list(every_page(web, path, limit=20))
    assert len(lines) == 25 + 24 + 24
    assert lines == list(every_page(web, path, limit=1000))
    own = list(every_page(web, path, sku="a", location="main", supplier="ACME"))
    assert [list(line.values())[3:] for line in own[:2]] == [
        [str(day(0)), str(day(5)), 40, 120, True],
        [str(day(15)), str(day(20)), 30, 90, False],
    ]
    assert len(own) == 25
    assert web.viewer.get(path, params={"supplier": "Acne"}).status_code == 404

    text = web.viewer.get("/outlook/orders.csv").content.decode("utf-8-sig")
    assert [row["due_date"] for row in csv.DictReader(io.StringIO(text))] == [
        line["due_date"] for line in lines
    ]
    planner("outlook", "--orders", "--output", file := planner.folder / "lines.csv")
    assert (
        file.read_text("utf-8-sig") == text == planner("outlook", "--orders", "--format", "csv").out
    )
    assert len(printed(planner, "--orders", "--supplier", "Acme")) == 25 + 24

    first = web.viewer.get(path, params={"sku": "A", "location": "main", "limit": 2}).json()
    planner("order", "record", "Acme", "--po", "P1")
    assert web.viewer.get(first["next"]).json()["items"] == own[2:4]
    shop.run()
    assert web.viewer.get(first["next"]).status_code == 409


def test_stock_that_will_expire_is_listed_by_value_beside_the_excess(shop, planner, web):
    shop.describe("MILK", unit_cost=4)
    shop.describe("HEAP", unit_cost=0.1, active=False)
    shop.run({"MILK": 30, "HEAP": 1000})
    for text in (planner("excess").out, web.read("/excess"), web.read("/")):
        assert "expir" not in text.lower()

    last_day = day(4)
    planner.load("stock", "sku,on_hand,lot,expiry_date", [("MILK", 60, "L1", last_day)])
    shop.run()
    # Five days sell 10 of the 60.
    milk, heap = json.loads(planner("excess", "--format", "json").out)
    assert list(milk.items())[-4:] == [
        ("inactive", False),
        ("expiring_quantity", 50),
        ("expiring_value", 200),
        ("expires_on", str(last_day)),
    ]
    assert (milk["excess_quantity"], heap["expiring_quantity"]) == (0, 0)
    assert web.viewer.get("/api/v1/excess").json()["items"] == [milk, heap]
    said = planner("excess")
    assert f"50 200.00 {last_day}" in " ".join(said.out.split())
    assert "200.00 is expected to expire unsold, over 1 item" in said.err
    assert f"50 200.00 {last_day}" in web.read("/excess")
    assert cells(web.viewer.get("/excess.xlsx").content)[1][9:11] == ("50", "200")
    assert "Expiring stock 200 1 item" in web.read("/")
