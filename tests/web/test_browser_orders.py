"""A buyer works orders in a real Chromium."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.alerts.shop import day
from tests.ordering.conftest import mailbox
from tests.ordering.looking import history, lines
from tests.web.test_browser import NAME, SUPPLIER, browser, page, press

__all__ = ["browser", "mailbox", "page"]


def sign_in_as_buyer(page, web):
    page.request.post(f"{web.server.address}/sign-in", form={"token": web.tokens["buyer"]})
    page.goto(web.server.address)


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def test_an_orders_whole_life(shop, planner, web, page, mailbox):
    for sku in ("BOLT", "NUT"):
        shop.describe(sku, SUPPLIER, unit_cost=2, name=NAME)
    planner.load("suppliers", "supplier,email", [(SUPPLIER, "sales@smith.example")])
    planner("channel", "add", "orders", mailbox.url, "--for-orders")
    shop.run({"BOLT": 15, "NUT": 10})
    main, document = page.get_by_role("main"), page.get_by_role("article")
    sign_in_as_buyer(page, web)

    page.get_by_role("link", name="Order all").click()
    press(page, "Record order")
    follow(page, "Send")
    expect(main).to_contain_text("sales@smith.example")
    assert mailbox.mails == []
    press(page, "Send it")
    expect(main).to_contain_text("It was sent to sales@smith.example by buyer")

    follow(page, "Change")
    page.get_by_label("Quantity of NUT").fill("60")
    page.get_by_label("Due date of BOLT").fill(str(day(20)))
    press(page, "Save the changes")
    expect(document.get_by_role("row", name="Total")).to_contain_text("190.00")
    follow(page, "Send revision")
    press(page, "Send it")
    expect(main).to_contain_text("Revision 1 was sent")
    assert "NUT: 60 instead of 40." in mailbox.texts()[1]

    follow(page, "Orders")
    follow(page, "What to chase")
    expect(page.get_by_role("row", name=f"{day(20)} {day(7)} 35 25 50.00")).to_be_visible()
    follow(page, "P-1001")
    follow(page, "Receive")
    press(page, "Set all to 0")
    page.get_by_label("Arrived of NUT").fill("6")
    press(page, "Enter the receipt")
    expect(main).to_contain_text("Partly received")
    press(page, "Take back 6 of NUT")
    expect(main).not_to_contain_text("Partly received")

    press(page, "Cancel what is open")
    expect(document).to_contain_text("This order is cancelled.")
    press(page, "Reopen NUT")
    follow(page, "Receive")
    press(page, "Enter the receipt")
    expect(page.get_by_role("region", name="History")).to_contain_text("received")
    with page.expect_download() as download:
        follow(page, "PDF")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert page.locator("main :is(b, i, img, script)").count() == 0
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    follow(page, "Today")
    expect(main).to_contain_text("1 to buy for 70.00")

    assert lines(planner, "P-1001") == {
        "BOLT": ("cancelled", 35, 0, 0),
        "NUT": ("received", 60, 60, 0),
    }
    assert len(history(planner, "P-1001")) == 11
    assert planner.sql("SELECT DISTINCT changed_by FROM order_history") == [{"changed_by": "buyer"}]


def test_a_budget_is_spent_over_several_suppliers_and_never_exceeded(shop, planner, web, page):
    suppliers = ["North", "South", "West"]
    for number in range(9):
        shop.describe(f"S{number}", suppliers[number % 3], unit_cost=1 + number, unit_price=30)
    shop.run({f"S{number}": number for number in range(9)})
    sign_in_as_buyer(page, web)
    page.get_by_label("Spend at most").fill("700")
    press(page, "Choose what to buy")
    left = page.locator(".tile", has_text="Left")
    expect(left).to_contain_text("700.00")

    shown = {}
    for supplier in suppliers:
        section = page.get_by_role("region", name=supplier).first
        shown[supplier] = Decimal(re.search(r"for ([\d.]+)", section.inner_text())[1])
        section.get_by_role("button", name="Order these").click()
        expect(left).to_contain_text(f"{700 - sum(shown.values()):.2f}")
    recorded = "SELECT supplier, sum(open_quantity * unit_cost) AS cost FROM order_lines GROUP BY 1"
    assert {row["supplier"]: row["cost"] for row in planner.sql(recorded)} == shown
    assert 690 < sum(shown.values()) <= 700

    page.goto(f"{web.server.address}/budget?amount=700")
    expect(left).to_contain_text(f"{700 - sum(shown.values()):.2f}")
    follow(page, "start the budget from now")
    expect(left).to_contain_text("700.00")
