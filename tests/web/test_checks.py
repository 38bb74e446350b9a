"""Lines to check, on the pages and in the API."""

import re

from planner.use_cases.buying import today
from tests.alerts.shop import TODAY, day
from tests.alerts.test_checks import excluded, stock_the_shop
from tests.web.client import text_of


def test_every_page_of_the_list_shows_the_doubtful_line_first(web, shop):
    stock_the_shop(shop)
    shop.run()
    page = web.read("/")
    assert page.index("1 line to check, with 75% of the money STALE") < page.index("Acme 2 to buy")
    assert page.rindex("STALE") < page.index("SOUND")
    assert "89% of the money" in web.read("/", supplier="Acme")
    assert "to check" not in web.read("/", supplier="Able")
    form = web.read("/orders/new", supplier="Acme")
    assert form.index("89% of the money") < form.index("STALE Check:") < form.index("SOUND")
    assert "75% of the money" in web.read("/budget", amount=500)
    assert "Check this line" in web.read("/item", sku="STALE")
    items = web.read("/items", to_check=1)
    assert ("STALE Check:" in items, "SOUND" in items) == (True, False)

    shop.act("snooze", "STALE", "--until", day(3))
    assert "to check" not in web.read("/")


def test_pages_with_no_doubtful_line_do_not_speak_of_any(web, shop):
    shop.run({"A": 5})
    for path in ("/", "/items", "/orders/new", "/item?sku=A", "/budget?amount=9"):
        assert "check" not in text_of(web.viewer.get(path).raise_for_status()).lower()


def test_the_dearest_doubts_lead_a_list_of_many_pages(web, shop, monkeypatch):
    monkeypatch.setattr(today, "LINES_ON_A_PAGE", 4)
    for number in range(12):
        shop.describe(f"S{number}", f"V{number % 2}", unit_cost=number + 1)
    shop.run({f"S{number}": number for number in range(12)})
    for number in range(5, 12):
        shop.doubt(f"S{number}", "unusual_size")

    def skus(path, **query):
        return [int(number) for number in re.findall(r"\bS(\d+)", web.read(path, **query))]

    assert skus("/") == [11, 10, 9, 8, 7, 6, 8, 5, 7]
    assert skus("/checks") == [11, 10, 9, 8, 7, 6, 5]
    assert skus("/", supplier="V0") == [10, 8, 6, 6, 8, 10, 0]
    assert skus("/", supplier="V0", page=2) == [2, 4]


def test_a_buyer_cannot_take_back_an_old_figure_or_enter_a_bad_one(web, shop):
    stock_the_shop(shop)
    shop.run()
    [(item,)] = (row.values() for row in shop.planner.sql("SELECT item_id('STALE')"))
    refused = web.buyer.post("/checks/count/undo", params={"item": item, "day": day(-10)})
    assert "over 7 days old" in text_of(refused)
    address = f"/checks/count?alert={shop.alert('STALE')['id']}"
    for typed, words in {"lots": "not a number", "": "No count", "-2": "cannot be -2"}.items():
        assert words in text_of(web.buyer.post(address, data={f"on_hand_{item}": typed}))
    assert len(shop.planner.sql("SELECT * FROM stock_figures")) == 3


def test_a_program_finds_settles_and_unsettles_a_doubtful_line(web, shop, planner):
    stock_the_shop(shop)
    shop.run()
    found = web.viewer.get("/api/v1/buy-list").json()
    assert found["to_check"] == {"lines": 1, "cost": 375, "share": 0.75}
    assert [row["sku"] for row in web.viewer.get("/api/v1/plan?to_check=1").json()["items"]] == [
        "STALE"
    ]
    alert = f"/api/v1/alerts/{found['items'][0]['alert_id']}"

    assert web.buyer.post(f"{alert}/count", json={"on_hand": 9}).json() == {"date": str(TODAY)}
    figures = web.viewer.get("/api/v1/stock?sku=STALE").json()["items"]
    assert [figure["on_hand"] for figure in figures] == [33, 9]
    assert [web.buyer.delete(f"{alert}/count").status_code for _ in range(2)] == [200, 404]

    sale = {"date": str(day(-2))}
    [excluded_sale] = web.buyer.post(f"{alert}/exclude", json=sale).json()["items"]
    assert excluded_sale["first_day"] == excluded_sale["last_day"] == sale["date"]
    [row] = web.viewer.get("/api/v1/exclusions").json()["items"]
    assert row["reason"] == "a one-off sale, says buyer"
    web.buyer.delete(f"{alert}/exclude", params=sale).raise_for_status()
    assert excluded(planner) == []
