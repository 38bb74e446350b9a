"""The year ahead in a real Chromium."""

import fastexcel
from playwright.sync_api import expect

from tests.web.test_browser import SUPPLIER, browser, page

__all__ = ["browser", "page"]


def test_a_viewer_on_a_phone_opens_a_supplier_and_takes_their_forecast(shop, web, page):
    shop.describe("A", SUPPLIER, unit_cost=3, unit_price=5)
    shop.describe("B", "Other", unit_cost=1, unit_price=2)
    shop.run({"A": 30, "B": 30})
    page.set_viewport_size({"width": 360, "height": 740})
    page.set_extra_http_headers({"Authorization": f"Bearer {web.tokens['viewer']}"})
    page.goto(web.server.address)
    purchases = page.locator(".tile", has_text="Purchases")

    # Each item has 24 orders of 30.
    page.get_by_role("link", name="Outlook").click()
    expect(purchases).to_contain_text("2,880")
    page.get_by_role("link", name="By supplier").click()
    page.get_by_role("link", name=SUPPLIER, exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"Outlook for {SUPPLIER}")
    expect(purchases).to_contain_text("2,160")
    expect(page.get_by_role("img", name="Purchases and payments")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    with page.expect_download() as download:
        page.get_by_role("link", name="Forecast to send, as Excel").click()
    sheet = fastexcel.read_excel(download.value.path().read_bytes()).load_sheet(0, header_row=4)
    assert sheet.to_polars().select("Code", "Total units").rows() == [("A", 720)]
