"""A budget and excess stock, by command, on the pages and through the API."""

import json
import re

import fastexcel
import pytest

from tests.alerts.shop import day
from tests.catalogues import ago, run
from tests.web.client import text_of


@pytest.fixture
def short(shop):
    """All are out of stock and want 50. RICH earns far more for its cost than THIN."""
    shop.describe("RICH", "Acme", unit_cost=1, unit_price=9, pack_size=10)
    shop.describe("THIN", "Acme", unit_cost=10, unit_price=10.1)
    shop.run({"RICH": 0, "THIN": 0, "UNPRICED": 0})
    return shop


def bought(planner, amount):
    lines = json.loads(planner("buy-list", "--budget", amount, "--format", "json").out)
    return {line["sku"]: line["order_quantity"] for line in lines}


def test_a_budget_buys_what_saves_most_and_says_what_that_leaves(short, planner, web):
    assert bought(planner, 29.99) == {"RICH": 20, "UNPRICED": 50}
    assert bought(planner, 150) == {"RICH": 50, "THIN": 10, "UNPRICED": 50}
    assert bought(planner, 0) == {"UNPRICED": 50}
    said = planner("buy-list", "--budget", 25)
    assert "leaves out 1 line and cuts 1" in said.err
    assert said.out.split()[-4:] == ["main", "50", "0", "1.40"]
    assert (
        said.out.index("outside the budget") < said.out.index("UNPRICED") < said.out.index("THIN")
    )
    assert (
        planner("buy-list", "--budget", 550, "--format", "csv").out
        == planner("buy-list", "--format", "csv").out
    )

    cuts = web.viewer.get("/api/v1/buy-list?budget=25").json()["cuts"]
    assert [(cut["sku"], cut["bought"]) for cut in cuts] == [("RICH", 20), ("THIN", 0)]
    assert cuts[1]["risk"] == pytest.approx(0.1 * 14, abs=0.01)  # a week of its margin
    assert "20.00 of a budget of 25.00" in web.read("/budget", amount=25)


def test_a_stale_budget_page_records_what_it_showed_or_nothing(short, planner, web):
    short.describe("OTHER", "Bolt Co", unit_cost=1, unit_price=9)
    short.run({"OTHER": 0})
    page = web.buyer.get("/budget?amount=45")
    shown = dict(re.findall(r'name="supplier" value="(.*)">\s*<[^>]* value="(.*)">', page.text))
    planner("order", "record", "Acme", "--drop", "RICH", "--set", "THIN=2")

    def order(supplier):
        return web.buyer.post(
            "/budget?amount=45", data={"supplier": supplier, "lines": shown[supplier]}
        )

    assert "Left 5.00" in text_of(order("Acme"))
    assert "The list now asks for 30 of RICH" in text_of(order("Acme"))
    assert "20.00 more than is left of the budget of 45.00" in text_of(order("Bolt Co"))
    planner("order", "cancel", "P-1001")
    assert "Left 0.00" in text_of(order("Bolt Co"))
    assert planner.sql(
        "SELECT sku, open_quantity FROM order_lines WHERE state = 'open' ORDER BY 1"
    ) == [
        {"sku": "OTHER", "open_quantity": 25},
        {"sku": "RICH", "open_quantity": 20},
    ]


def test_a_line_that_is_cut_below_its_break_pays_the_higher_price(short, planner):
    offers = [("RICH", "Acme", 2, ""), ("RICH", "Acme", 1, 50)]
    planner.load("offers", "sku,supplier,unit_cost,min_order_quantity", offers)
    short.run()
    assert bought(planner, 45)["RICH"] == 20


@pytest.mark.parametrize("amount", ["-1", "lots", "nan", "inf", "", "1,5"])
def test_an_amount_that_is_negative_or_no_number_is_refused(planner, amount):
    assert "The budget cannot be" in planner.refusal("buy-list", f"--budget={amount}")


def test_excess_is_listed_by_value_with_dead_stock_marked(planner, web):
    planner.load("skus", "sku,unit_cost", [("A", 1), ("DEAD", 9)])
    sales = [("A", place, ago(n), 10) for place in ("north", "south") for n in range(1, 201)]
    planner.load("demand", "sku,location,date,quantity", [*sales, ("DEAD", "north", ago(200), 1)])
    stock = [("A", "north", 5), ("A", "south", 2000), ("DEAD", "north", 50)]
    planner.load("stock", "sku,location,on_hand,date", [(*row, ago(1)) for row in stock])
    run(planner)
    said = planner("excess")
    assert "650.00 is in excess over 2 items, of which 450.00 is dead" in said.err
    assert " 450.00 " in said.out
    assert "200 spare at other locations" in planner("buy-list").out
    assert "200 in stock and 0 on order" in planner("explain", "A").out
    listed = web.viewer.get("/api/v1/excess").json()["items"]
    assert [(row["sku"], row["dead"]) for row in listed] == [("DEAD", True), ("A", False)]
    assert "Excess stock 650" in web.read("/")
    assert "50 Dead 50 450.00" in web.read("/excess")
    sheet = fastexcel.read_excel(web.viewer.get("/excess.xlsx").content).load_sheet(0).to_polars()
    assert sheet["Its value"].to_list()[:2] == [450, 200]


def test_an_inactive_skus_stock_stays_in_the_totals_and_the_list_of_excess(shop, planner, web):
    shop.describe("A", unit_cost=1)
    shop.describe("RETIRED", unit_cost=2, active=False)
    shop.describe("COMING", active=False)
    planner.load("orders", "po,sku,order_date,quantity", [("P", "COMING", day(-1), 7)])
    shop.run({"A": 30, "RETIRED": 400})
    today = web.read("/")
    assert "Stock value 830" in today
    assert "Excess stock 800" in today
    assert "RETIRED Inactive 400" in web.read("/excess")
    listed = web.viewer.get("/api/v1/excess").json()["items"]
    found = [
        (row["sku"], row["on_hand"], row["excess_on_order"], row["inactive"]) for row in listed
    ]
    assert found == [("RETIRED", 400, 0, True), ("COMING", None, 7, True)]
    assert [row["sku"] for row in web.viewer.get("/api/v1/plan").json()["items"]] == ["A"]
