import csv
import html
import io
import re

import pytest

from planner.planning.arrays import as_date
from planner.use_cases.planning.show_item import show_item
from planner.web.pages import items
from tests.alerts.shop import TODAY, day
from tests.web.client import text_of


def listed(web, **query):
    page = web.viewer.get("/items", params=query).raise_for_status().text
    return [html.unescape(code) for code in re.findall(r'class="code"[^>]*>([^<]*)', page)]


def dated(levels):
    return [((as_date(number) - TODAY).days, level) for number, level in levels]


def test_search_takes_words_in_any_order_and_case_and_no_wildcards(web, shop):
    shop.run({"A_1": 1, "AB1": 2, "50%": 3, "C\\": 4})
    shop.describe("AB1", name="Große ÉCROU")  # after the run, as an import would
    for search, found in {
        "a_": ["A_1"],
        "%": ["50%"],
        "\\": ["C\\"],
        "écrou ab": ["AB1"],
        "écrou 50": [],
        "' OR 1=1 --": [],
    }.items():
        assert listed(web, search=search) == found


def test_filters_sorting_and_pages_combine_and_the_export_has_all_that_match(
    web, shop, monkeypatch
):
    monkeypatch.setattr(items, "ROWS_ON_A_PAGE", 2)
    monkeypatch.setattr(items, "ROWS_IN_A_WRITE", 2)
    for sku in ("=A", "B", "C", "uncounted"):
        shop.describe(sku, "Acme")
    shop.run({"=A": 5, "B": 90, "C": 10, "other": 99})
    query = {"supplier": "ACME", "sort": "on_hand", "descending": 1}
    assert [listed(web, page=page, **query) for page in (1, 2)] == [["B", "C"], ["=A", "uncounted"]]
    assert listed(web, below_reorder_point=1) == ["=A", "C"]
    assert listed(web, action="unknown") == listed(web, warned=1) == ["uncounted"]
    text = web.viewer.get("/items.csv", params=query).content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["sku"] for row in rows] == ["B", "C", "'=A", "uncounted"]
    assert sorted(rows[0]) == sorted(shop.planner.plan()["B"])


def test_every_item_can_be_reached_by_its_link_whatever_its_code(web, shop):
    codes = ["a/b", "..", "a?b=c&d#e", "50% + é", '"><b>']
    shop.run(dict.fromkeys(codes, 5))
    links = re.findall(r'class="code" href="([^"]*)"', web.viewer.get("/items").text)
    titles = [text_of(web.viewer.get(html.unescape(link))).partition(" At ")[0] for link in links]
    assert sorted(titles) == sorted(codes)


def test_the_chart_marks_the_days_that_the_run_left_out(shop, database):
    shop.stock({"A": 5})
    shop.planner.sql("DELETE FROM demand_observations WHERE day IN (%s, %s)", [day(-9), day(-8)])
    shop.planner.load("stock", "sku,date,on_hand", [("A", day(-9), 0)])
    shop.planner.load("stockouts", "sku,date", [("A", day(-5))])
    shop.planner.load("exclusions", "sku,date", [("A", day(-3))])
    shop.run()
    item = show_item(database, "A", "main")
    assert list(map(as_date, item.demand.stockouts)) == [day(-9), day(-8), day(-5)]
    assert list(map(as_date, item.demand.exclusions)) == [day(-3)]
    assert item.plan["demand_days"] == 20 - 4


def test_stock_is_projected_with_arrivals_but_not_with_overdue_orders(shop, database):
    shop.stock({"A": 5})
    orders = [
        ("came", "A", day(-9), None, day(-2), 4),
        ("late", "A", day(-9), day(-1), None, 100),
        ("undated", "A", day(-1), None, None, 30),
    ]
    shop.planner.load("orders", "po,sku,order_date,due_date,receipt_date,quantity", orders)
    shop.run()
    item = show_item(database, "A", "main")
    assert dated(item.stock.past) == [(-3, 5), (-2, 7), (-1, 5), (0, 5)]
    projected = [(0, 5), (1, 3), (2, 1), (3, 0), (4, 0), (4, 30), (5, 28)]
    assert dated(item.stock.projected)[:7] == projected
    assert (item.stock.overdue, item.has_moved) == (100, False)


def test_the_reorder_point_is_shown_over_time(web, shop):
    shop.run({"A": 5}, on=day(-1))
    shop.planner("policy", "set", "min_level=30")
    shop.run()
    assert f"From 20 on {day(-1)} to 30 on {TODAY}, over 2 plans" in web.read("/item", sku="A")


@pytest.mark.parametrize(
    ("period", "dates"),
    [
        ("week", [day(-7 * back) for back in range(1, 60)]),
        ("month", [day(-28 * back).replace(day=1) for back in range(2, 30, 2)]),
    ],
)
def test_weekly_and_monthly_totals_are_drawn_as_such(web, planner, period, dates):
    planner.load(
        "demand", "sku,date,quantity", [("A", each, 70) for each in dates], "--period", period
    )
    planner.load("stock", "sku,date,on_hand", [("A", day(-40), 900)])
    planner("run")
    page = web.read("/item", sku="A")
    assert f"Demand by {period}" in page
    assert "with 0 stockout days" in page
    assert "records have changed" not in page


def test_an_item_with_no_history_at_all_still_has_a_page(web, planner):
    planner.load("skus", "sku", [("new",)])
    planner("run")
    assert "There is no stock figure to draw from" in web.read("/item", sku="new")
    assert web.viewer.get("/item?sku=other").status_code == 404


def test_the_effect_shown_before_saving_is_what_the_plan_then_has(web, shop):
    shop.run({"A": 25})
    address, form = "/item/settings?sku=A&location=main", {"min_level": "30", "max_level": ""}
    shown = web.finished(web.admin.post(address, data=form | {"do": "preview"}))
    assert "Reorder point 20 30 +10 Order up to 50 50 Order now 0 25 +25" in text_of(shown)
    assert len(shop.planner.sql("SELECT * FROM policy_settings")) == 1

    assert "Planned 1 item again" in text_of(web.admin.post(address, data=form | {"do": "save"}))
    assert shop.planner.plan()["A"]["order_quantity"] == 25
    assert "next run applies them" not in web.read("/item", sku="A")
    shop.planner("policy", "set", "--sku", "A", "--location", "main", "min_level=35")
    assert "next run applies them" in web.read("/item", sku="A")


@pytest.mark.parametrize("do", ["preview", "save"])
def test_a_bad_setting_is_refused_and_stays_in_the_form(web, shop, do):
    shop.run({"A": 25})
    form = {"do": do, "service_level": "95", "review_days": "17"}
    answer = web.admin.post("/item/settings?sku=A&location=main", data=form)
    assert answer.status_code == 422
    assert 'service_level cannot be "95"' in text_of(answer)
    assert 'value="17"' in answer.text


def test_the_page_of_a_joined_item_has_the_stock_and_orders_of_its_locations(web, planner):
    planner.load("demand", "sku,date,quantity", [("A", day(-ago), 2) for ago in range(1, 9)])
    figures = [("A", "Shop", day(-1), 3, 0), ("A", "Back", day(-1), 4, 25)]
    planner.load("stock", "sku,location,date,on_hand,incoming", figures)
    planner.load(
        "orders", "po,sku,location,order_date,quantity", [("PO-9", "A", "Back", day(-2), 5)]
    )
    planner("run")
    page = web.read("/item", sku="A", location="Shop")
    assert "At main, with Back, Shop" in page
    assert "On hand 7 " in page
    assert "PO-9" in page
    assert "20 units are incoming" in page
    assert "records have changed" not in page


def test_an_order_that_the_plan_has_forgotten_is_shown_as_such(web, shop, planner):
    lines = [("OLD", "A", day(-200), day(-100), 7), ("LATE", "A", day(-20), day(-10), 1)]
    planner.load("orders", "po,sku,order_date,due_date,quantity", lines)
    shop.run({"A": 5})
    page = text_of(web.viewer.get("/item", params={"sku": "A"}))
    assert f"{day(-100)} too long overdue to count as on order" in page
    assert f"{day(-10)} overdue" in page
    today = text_of(web.viewer.get("/"))
    assert "1 on LATE" in today
    assert "7 on OLD" not in today
