import io
import re
from zipfile import ZipFile

import polars as pl

from planner.use_cases.buying import today
from tests.alerts.shop import day
from tests.web.client import text_of


def lines(web, **query):
    return re.findall(r'class="code"[^>]*>([^<]*)', web.viewer.get("/", params=query).text)


def item_ids(shop, skus):
    return [shop.planner.sql("SELECT item_id(%s)", [sku])[0]["item_id"] for sku in skus]


def test_suppliers_and_their_lines_come_most_urgent_first(web, shop):
    for sku, supplier in {"A1": "Acme", "A2": "Acme", "Z1": "Zed", "Z2": "Zed"}.items():
        shop.describe(sku, supplier)
    shop.run({"A1": 12, "A2": 6, "Z1": 18, "Z2": 2, "loose": 8, "ample": 99})
    assert lines(web) == ["Z2", "Z1", "A2", "A1", "loose"]
    assert lines(web, supplier="acme") == ["A2", "A1"]
    assert lines(web, no_supplier=1) == ["loose"]


def test_paging_reaches_every_line_once(web, shop, monkeypatch):
    monkeypatch.setattr(today, "SUPPLIERS_ON_A_PAGE", 2)
    monkeypatch.setattr(today, "LINES_ON_A_PAGE", 2)
    stock = {"A1": 0, "A2": 2, "A3": 4, "B1": 6, "C1": 8}
    for sku in stock:
        shop.describe(sku, sku[0])
    shop.run(stock)
    assert [lines(web, page=page) for page in (1, 2, 9)] == [["A1", "B1"], ["C1"], ["C1"]]
    assert "Show all 3" in web.read("/")
    assert [lines(web, supplier="A", page=page) for page in (1, 2)] == [["A1", "A2"], ["A3"]]


def test_the_headlines_add_up_and_say_what_they_leave_out(web, shop):
    for sku, cost in {"A": 0.335, "B": 10, "owed": 1}.items():
        shop.describe(sku, "Acme", unit_cost=cost)
    shop.describe("uncounted")
    shop.run({"A": 5, "B": 100, "owed": -4, "unpriced": 5})
    page = web.read("/")
    assert "Below reorder point 3 of 5 items" in page
    # 45 x 0.335 = 15.075, which an invoice rounds up, and 54 x 1.
    assert "Value to order 69.08 3 items, without 1 item of unknown cost" in page
    assert "69.08" in web.viewer.get("/buy-list.csv").text
    assert "Stock value 1,002 without 2 items" in page
    assert "Turnover 8.3" in page  # 365 x 2 x 11.335 / 1,001.675
    assert "Nothing can be suggested for 1 item with no stock figure" in page


def test_the_value_to_order_follows_part_orders_and_new_costs(web, shop):
    shop.describe("A", unit_cost=2)
    shop.run({"A": 5})
    assert "Value to order 90.00" in web.read("/")
    shop.act("order", "A", "--po", "P1", "--quantity", 5)
    assert "Value to order 80.00" in web.read("/")
    shop.describe("A", unit_cost=3)
    shop.run()
    assert "Value to order 120.00" in web.read("/")


def test_a_location_has_its_own_list_and_headlines(web, shop):
    shop.describe("A", unit_cost=1)
    shop.stock({"A": 10}, location="north")
    shop.run({"A": 5})
    assert "Value to order 85.00" in web.read("/")
    north = web.read("/", location="North")
    assert "Below reorder point 1 of 1 item Value to order 40.00" in north
    assert web.viewer.get("/?location=nroth").status_code == 404


def test_late_data_an_old_plan_and_a_failed_run_are_said_plainly(web, shop):
    shop.run({"A": 5})
    assert "Warning" not in web.read("/")
    shop.planner.sql("""
        UPDATE demand_observations SET day = day - 100; UPDATE stock_figures SET day = day - 100;
        UPDATE run_log SET in_history = false
    """)
    shop.run(on=day(-2))
    shop.planner.sql("INSERT INTO run_log (as_of, status, error) VALUES (now(), 'failed', 'Full')")
    page = web.read("/")
    assert "The demand feed is late" in page
    assert "The stock figure is more than 7 days old for 1 item" in page
    assert "The plan is 2 days old" in page
    assert "The last run failed, so this is the plan from before it: Full." in page


def test_ticked_lines_go_on_one_order_and_are_not_offered_again(web, shop):
    shop.run({"A": 5, "B": 10, "C": 15})
    a, b, c = item_ids(shop, "ABC")
    form = {f"quantity_{a}": 45, f"quantity_{b}": 60.5, f"quantity_{c}": 35, "po": "P/1"}
    answer = web.buyer.post("/", data=form | {"do": "order", f"tick_{a}": 1, f"tick_{b}": 1})
    assert "2 lines recorded on order P/1" in text_of(answer)
    stored = shop.planner.sql("SELECT po, quantity FROM lead_time_receipts ORDER BY 2")
    assert stored == [{"po": "P/1", "quantity": 45}, {"po": "P/1", "quantity": 60.5}]
    assert lines(web) == ["C"]
    assert web.read("/items").count("ordered since") == 2
    assert "now 5 on hand and 45 on order" in web.read("/item", sku="A")


def test_a_refused_order_records_nothing_and_keeps_what_was_typed(web, shop):
    shop.run({"A": 5, "B": 10})
    a, b = item_ids(shop, "AB")
    form = {"supplier": "", "do": "order", "po": "P1", f"tick_{a}": 1, f"tick_{b}": 1}
    answer = web.buyer.post("/", data=form | {f"quantity_{a}": 45, f"quantity_{b}": -7})
    assert answer.status_code == 422
    assert "cannot be for -7 units of B" in text_of(answer)
    assert 'value="-7"' in answer.text
    assert 'value="P1"' in answer.text
    for mistake, cause in [
        ({"po": " "}, "has no number"),
        ({f"quantity_{a}": ""}, "is not a number"),
        ({"do": "snooze", "until": "soon"}, "is not a date"),
    ]:
        assert cause in text_of(web.buyer.post("/", data=form | {f"quantity_{a}": 9} | mistake))
    assert "No line is ticked" in text_of(web.buyer.post("/", data={"do": "acknowledge"}))
    assert shop.planner.sql("SELECT * FROM lead_time_receipts") == []


def test_an_order_to_expedite_is_named_and_is_never_ordered_again(web, shop):
    shop.planner.load("orders", "po,sku,order_date,quantity", [("OLD", "A", day(-8), 3)])
    shop.run({"A": 5})
    assert "3 on OLD , 3 days late" in web.read("/")
    assert lines(web) == ["A"], "once, although it has two alerts"
    web.buyer.post("/", data={"do": "acknowledge", "tick_1": 1})
    form = {"do": "order", "po": "P1", "tick_1": 1, "quantity_1": 42}
    assert web.buyer.post("/", data=form).status_code == 200
    assert shop.alert("A", "expedite")["state"] == "acknowledged"
    assert "3 on OLD , 3 days late" in web.read("/")


def test_a_snoozed_line_leaves_the_list_and_its_total_but_can_be_found(web, shop):
    shop.describe("A", unit_cost=1)
    shop.run({"A": 5})
    web.buyer.post("/", data={"do": "snooze", "until": str(day(7)), "tick_1": 1})
    assert (lines(web), lines(web, snoozed=1)) == ([], ["A"])
    assert "Value to order 0 " in web.read("/")
    web.buyer.post("/", data={"do": "acknowledge", "tick_1": 1})
    assert lines(web) == ["A"]


def test_the_downloads_are_the_command_lines_buy_list(web, shop):
    shop.describe("=1+1", 'A "B"/é')
    shop.run({"=1+1": 5, "other": 5})
    shop.planner("buy-list", "--output", path := shop.planner.folder / "list.csv")
    downloaded = pl.read_csv(web.viewer.get("/buy-list.csv").content, infer_schema=False)
    written = pl.read_csv(path, infer_schema=False)
    assert downloaded.select(written.columns).equals(written)
    saved = web.viewer.get("/buy-list.xlsx", params={"supplier": 'A "B"/é'}).content
    workbook = ZipFile(io.BytesIO(saved))
    texts = b"".join(map(workbook.read, workbook.namelist()))
    assert b">=1+1<" in texts
    assert b">other<" not in texts


def test_an_empty_list_says_how_many_selling_items_have_unknown_stock(web, planner):
    planner.load("demand", "sku,date,quantity", [("A", day(-1), 2)])
    planner("run")
    page = web.read("/")
    assert "but the stock of 1 selling item is unknown" in page
    assert "import a stock file" in page
