"""A real Chromium, against a real `planner serve`."""

import os
import pty
import re
import shutil
import subprocess
from contextlib import contextmanager

import fastexcel
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.alerts.shop import PATIENCE_SECONDS, Shop, day

SKU = '"><b>/7'
NAME = "<img src=x onerror=alert(1)></svg><script>alert(2)</script>"
SUPPLIER = "<i>Smith & Sons</i>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        expect.set_options(timeout=1000 * PATIENCE_SECONDS)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """Fails the test on a console error, a dialog, or a request to another host."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(1000 * PATIENCE_SECONDS)
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
    yield page
    page.close()
    assert faults == []


@contextmanager
def visiting(page, planner, *command):
    """Start a command that serves in a terminal, and follow the sign-in link that it prints."""
    ours, theirs = pty.openpty()
    process = planner.start(*command, "--port", 0, stdout=theirs, stderr=subprocess.STDOUT)
    os.close(theirs)
    with open(ours) as terminal:  # noqa: PTH123
        try:
            links = (re.search(r"http://127.0.0.1:\d+/sign-in\S+", line) for line in terminal)
            page.goto(next(filter(None, links))[0])
            yield
        finally:
            page.close()  # first, or what it is still loading fails
            process.terminate()
            assert process.wait(PATIENCE_SECONDS) == 0


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_from_an_empty_database_to_an_order_and_a_changed_policy(planner, page):
    files = {
        "Sales": ("sku,date,quantity", [(SKU, day(-back), 2) for back in range(1, 21)]),
        "Stock on hand": ("sku,on_hand", [(SKU, 5)]),
        "SKUs": ("sku,name,supplier,unit_cost,lead_time_days", [(SKU, NAME, SUPPLIER, 3, 10)]),
    }
    main = page.get_by_role("main")
    with visiting(page, planner, "serve", "--no-schedule"):
        for loaded, (kind, content) in enumerate(files.items(), start=1):
            page.get_by_label("File", exact=True).set_input_files(planner.write("up.csv", *content))
            press(page, "Preview")
            expect(page.get_by_role("heading", level=1)).to_have_text(f"{kind} up.csv")
            expect(page.get_by_role("region", name="First rows")).to_contain_text(SKU)
            press(page, "Import")
            page.get_by_role("link", name="Upload another file").click()
            expect(page.get_by_text("Loaded", exact=True)).to_have_count(loaded)
        press(page, "Run now")

        # 2 a day for 10 + 7 days is 34. With 30 more days that is 94, of which 5 are there.
        expect(page.get_by_role("heading", name=SUPPLIER)).to_be_visible()
        expect(page.get_by_label(f"Quantity of {SKU}")).to_have_value("89")
        expect(main).to_contain_text("1 to buy for 267.00")
        page.get_by_role("link", name=SKU).click()
        expect(page.get_by_role("heading", level=1)).to_have_text(f"{SKU} {NAME}")
        expect(page.get_by_role("img", name="Demand by day. 40 units")).to_be_visible()
        assert page.locator("main :is(b, i, img, script)").count() == 0

        page.get_by_role("link", name="Today").click()
        page.get_by_label(f"Quantity of {SKU}").fill("100")
        page.get_by_label("Purchase order number").fill("<PO 1>")
        page.keyboard.press("Enter")
        expect(main).to_contain_text("1 line recorded on order <PO 1>.")
        page.get_by_role("link", name="Today").click()
        expect(main).to_contain_text("Nothing to buy")

        page.get_by_role("link", name="Items", exact=True).click()
        page.get_by_role("link", name=SKU).click()
        expect(page.get_by_role("region", name="Open orders")).to_contain_text("<PO 1>")
        page.get_by_label("Safety days").fill("12")
        press(page, "Show the effect")
        expect(page.get_by_role("row", name="Reorder point 34 44 +10")).to_be_visible()
        press(page, "Save")
        expect(main).to_contain_text("Settings saved. Planned 1 item again")
        expect(page.locator(".tile", has_text="Reorder point")).to_contain_text("44")

    plan = planner.plan()[SKU]
    assert (plan["name"], plan["reorder_point"], plan["on_order"]) == (NAME, 44, 100)


def test_from_the_buy_list_to_an_order_and_its_document(planner, page):
    shop = Shop(planner)
    for sku in ("BOLT", "NUT", "GLUE"):
        shop.describe(sku, SUPPLIER, unit_cost=2, pack_size=12, purchase_unit="box")
    planner.load(
        "offers", "sku,supplier,supplier_sku,unit_cost", [("BOLT", SUPPLIER, "B-8", 1.125)]
    )
    planner.load("suppliers", "supplier,min_order_value", [(SUPPLIER, 200)])
    planner("preferences", "currency=€", f"company={NAME}")
    shop.run({"BOLT": 5, "NUT": 30, "GLUE": 10})
    main = page.get_by_role("main")
    with visiting(page, planner, "serve", "--no-schedule"):
        expect(page.get_by_role("row", name="NUT")).to_contain_text("Top up")
        expect(page.get_by_role("row", name="BOLT")).to_contain_text("4 boxes (48)")
        expect(main).to_contain_text("This is €2.00 short of the minimum order of €200.00")
        page.get_by_role("link", name="Order all").click()
        page.get_by_label("Quantity of BOLT").fill("144")
        page.get_by_label("GLUE at main").uncheck()
        page.get_by_role("button", name="Record order").dblclick()

        expect(page.get_by_role("heading", level=1)).to_have_text("Purchase order P-1001")
        expect(page.get_by_role("row", name="B-8")).to_contain_text("12 boxes (144) €1.125 €162.00")
        expect(page.get_by_role("row", name="Total")).to_contain_text("€210.00")
        expect(main).to_contain_text(NAME)
        with page.expect_download() as download:
            page.get_by_role("link", name="Excel").click()
        sheet = fastexcel.read_excel(download.value.path().read_bytes()).load_sheet(0, header_row=5)
        assert sheet.to_polars()["Amount"].to_list() == [162, 48, 210]
    shop.run()
    assert {sku: (row["on_order"], row["action"]) for sku, row in planner.plan().items()} == {
        "BOLT": (144, "expedite"),
        "NUT": (24, "ok"),
        "GLUE": (0, "buy"),
    }


def test_doubtful_lines_are_settled_on_today_and_taken_back_on_item(planner, page):
    shop = Shop(planner)
    for sku in (SKU, "OLD", "NEW"):
        shop.describe(sku, SUPPLIER, unit_cost=2)
    shop.stock({"OLD": 0}, on=day(-10))
    shop.run({SKU: 0, "NEW": 0})
    shop.doubt(SKU, "one_sale", day(-3))
    shop.doubt("NEW", "short_history")
    checks, main = page.get_by_role("region", name="Lines to check"), page.get_by_role("main")
    page.set_viewport_size({"width": 360, "height": 740})
    with visiting(page, planner, "serve", "--no-schedule"):
        expect(checks).to_contain_text("3 lines to check, with 100% of the money")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.get_by_label("OLD on hand").fill("30")
        page.keyboard.press("Enter")
        expect(main).to_contain_text("The count is stored. Planned 1 item again")
        expect(main).not_to_contain_text("OLD")
        press(page, f"Exclude {day(-3)}")
        expect(checks).to_contain_text("1 line to check")
        press(page, "Put on the order")
        expect(page.get_by_label("Quantity of NEW")).to_have_value("21")

        page.get_by_role("link", name=SKU).click()
        press(page, f"Remove the exclusion of {day(-3)}")
        expect(main).to_contain_text("The exclusion is removed. Planned 1 item again")
    assert planner.sql("SELECT * FROM exclusions") == []
    assert planner.plan()["OLD"]["on_hand"] == 30


def test_a_backtests_recommendation_is_set_and_taken_back(planner, page):
    sales = [(f"S{n}", day(-back), 10) for n in range(20) for back in range(1, 170)]
    planner.load("demand", "sku,date,quantity", sales)
    planner("policy", "set", "method=days_of_demand", "safety_days=40", "order_cover_days=7")
    before = planner("policy", "show").out
    advice = page.get_by_role("region", name="Recommendation")
    with visiting(page, planner, "serve", "--no-schedule"):
        page.goto(page.url.removesuffix("/") + "/policies")
        page.get_by_label("Weeks").select_option("13")
        press(page, "Replay")
        expect(advice).to_contain_text("It served 100.0% of demand by value, against 100.0% now")
        expect(page.get_by_role("row", name="Recommended")).to_contain_text("100.0%")
        page.set_viewport_size({"width": 360, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        press(page, "Set this for all items")
        expect(advice).to_contain_text("This is now set for all items.")
        expect(page.get_by_role("row", name="All items")).to_contain_text("Method: auto")
        press(page, "Go back to the earlier settings")
        expect(page.get_by_role("button", name="Set this for all items")).to_be_visible()
    assert planner("policy", "show").out == before


def test_the_demo_works_on_a_phone_and_by_keyboard(embedded_planner, page):
    unlabelled = """[...document.querySelectorAll('input:not([type=hidden]), select')]
        .filter(field => !field.labels.length && !field.ariaLabel).map(field => field.name)"""
    page.set_viewport_size({"width": 360, "height": 740})
    with visiting(page, embedded_planner, "demo", "--serve"):
        expect(page.get_by_text("Demo: synthetic data")).to_be_visible()
        site = page.url.removesuffix("/")
        paths = """/items /item?sku=ELE-009 /suppliers /supplier?supplier=Demo+Tools /policies
            /policies/edit /data /data/stored?kind=offers /orders/new?supplier=Demo+Bolts /orders
            /outlook /scorecard /calculator /people /join /sign-in /"""
        for path in paths.split():
            page.goto(site + path)
            assert page.evaluate("document.documentElement.scrollWidth") == 360, path
            assert page.evaluate(unlabelled) == [], path

        def tab_to(selector):
            while not page.evaluate("it => document.activeElement.matches(it)", selector):
                page.keyboard.press("Tab")
                assert page.evaluate("document.activeElement !== document.body"), selector

        tab_to("[name^=tick_]")
        page.keyboard.press("Space")
        tab_to("[name=until]")
        page.keyboard.press("Enter")
        expect(page.get_by_role("main")).to_contain_text(f"1 line snoozed until {day(7)}.")
    assert embedded_planner.sql("SELECT * FROM skus") == []
