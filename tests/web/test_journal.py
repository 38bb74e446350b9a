"""Imports, their undoing and the changes, on the pages and in the API."""

from playwright.sync_api import expect

from tests.alerts.shop import day
from tests.journal.stored import codes, demand, sales
from tests.web.client import hidden, text_of
from tests.web.test_browser import NAME, browser, page, press

__all__ = ["browser", "page"]

ITEM = {"sku": "A", "location": "main"}
OUTDATED = "The plan is older than the last change"


def sign_in(page, web, role, path):
    page.request.post(f"{web.server.address}/sign-in", form={"token": web.tokens[role]})
    page.goto(web.server.address + path)


def test_a_batch_is_recorded_under_its_token_and_undone_through_the_api(web, planner):
    sales(planner, ("A", 1, 4), ("A", 2, 4))
    rows = [{"sku": "A", "date": f"2026-02-0{on}", "quantity": 9} for on in (1, 2)]
    assert web.admin.post("/api/v1/demand", json={"items": rows}).json()["import_id"] == 2
    first = web.viewer.get("/api/v1/imports?limit=1").json()
    assert [first["items"][0][name] for name in ("imported_by", "via")] == ["admin", "api"]
    assert [row["id"] for row in web.viewer.get(first["next"]).json()["items"]] == [1]

    planner.sql("UPDATE demand_observations SET quantity = 7 WHERE day = '2026-02-01'")
    refused = web.admin.post("/api/v1/imports/2/undo")
    assert (refused.status_code, "--" in refused.text) == (409, False)
    web.admin.post("/api/v1/imports/2/undo", json={"keep_changes": True}).raise_for_status()
    assert demand(planner) == {("A", 1): 7, ("A", 2): 4}


def test_changes_come_in_pages_and_only_admins_see_tokens(web, planner):
    for level in (0.8, 0.9, 0.99):
        web.admin.post("/api/v1/policies", json={"items": [{"service_level": level}]})
    first = web.viewer.get("/api/v1/changes?limit=2").json()
    rest = web.viewer.get(first["next"]).json()
    values = [(row["old_value"], row["new_value"]) for row in first["items"] + rest["items"]]
    assert (values, rest["next"]) == ([("0.9", "0.99"), ("0.8", "0.9"), (None, "0.8")], None)
    assert len(web.admin.get("/api/v1/changes?what=token").json()["items"]) == 3
    assert "service level 0.9 → 0.99" in web.read("/data/changes")
    assert "Token" not in web.read("/data/changes")


def test_an_items_page_has_the_changes_that_apply_to_it(web, shop, planner):
    shop.describe("A", "Acme", category="Tools")
    shop.run({"A": 30, "B": 30})
    for scope, days in ((["--category", "Tools"], 11), (["--sku", "B"], 12), (["--sku", "A"], 13)):
        planner("policy", "set", *scope, f"review_days={days}")
    planner.load("suppliers", "supplier,min_order_value", [("Acme", 14), ("Bolt", 15)])
    listed = web.read("/item", **ITEM).partition("Who changed what")[2]
    assert "category Tools review days not set → 11" in listed
    assert "review days not set → 13" in listed
    assert "Acme min order value 14" in listed
    assert "→ 12" not in listed
    assert "Bolt" not in listed


def test_the_pages_say_when_the_plan_is_older_than_a_change(web, shop, planner):
    shop.run({"A": 30})
    planner("token", "create", "erp")
    planner.load("stock", "sku,on_hand", [("A", 30)])  # which it has already
    assert OUTDATED not in web.read("/")
    planner.sql("UPDATE stock_figures SET on_hand = 3")
    assert all(OUTDATED in web.read(path) for path in ("/", "/items", "/data", "/orders"))
    shop.run()
    assert OUTDATED not in web.read("/")


def test_the_pages_drop_an_undone_sku_without_a_run(web, shop, planner):
    shop.stock({"A": 1})
    planner.load("stock", "sku,on_hand", [("OTHER", 1)])
    shop.run()
    assert len(web.viewer.get("/api/v1/plan").json()["items"]) == 2
    planner("undo")
    assert [row["sku"] for row in web.viewer.get("/api/v1/plan").json()["items"]] == ["A"]
    assert "1 to buy" in web.read("/")


def test_an_event_says_first_what_it_would_replace(web, shop, planner):
    shop.run({"A": 30})
    buyer = web.signed_in("buyer")
    form = {"csrf": hidden(buyer.get("/item", params=ITEM), "csrf"), "name": "Sale", "factor": 2}

    def add(first, last, **more):
        dates = {"start_date": str(day(first)), "end_date": str(day(last))}
        return text_of(buyer.post("/item/events", params=ITEM, data=form | dates | more))

    assert "Event added" in add(1, 5)
    assert "Event added" in add(10, 12)
    asked = add(4, 6, name="SALE")
    assert f'would replace "SALE" from {day(1)} to {day(5)}, with the factor 2' in asked
    assert planner.sql("SELECT min(start_date) FROM events") == [{"min": day(1)}]
    assert "Event replaced" in add(4, 6, replace="yes")
    assert planner.sql("SELECT min(start_date) FROM events") == [{"min": day(4)}]
    assert planner.sql("SELECT DISTINCT changed_by FROM changes WHERE what = 'event'") == [
        {"changed_by": "buyer"}
    ]
    assert "no import to undo" in planner.refusal("undo")


def test_a_buyer_excludes_a_day_from_the_chart_and_takes_that_back(web, shop, planner, page):
    shop.run({"A": 30})
    sign_in(page, web, "buyer", "/item?sku=A")
    bar, main = page.locator(f"#demand .main [data-x='{day(-4)}']"), page.get_by_role("main")
    bar.click()
    page.get_by_label("Why").fill(NAME)
    press(page, "Exclude it")
    expect(page.get_by_role("region", name="Excluded days")).to_contain_text(NAME)
    expect(main).to_contain_text("Planned 1 item again")
    expect(main).not_to_contain_text(OUTDATED)
    assert planner.sql("SELECT day FROM exclusions") == [{"day": day(-4)}]
    bar.click()
    press(page, "Count it again")
    expect(page.get_by_role("region", name="Changes")).to_contain_text(f"{day(-4)} removed")
    assert planner.sql("SELECT FROM exclusions") == []


def test_an_admin_undoes_a_file_removes_a_sku_and_takes_that_back(web, shop, planner, page):
    shop.run({"A": 30})
    planner("import", "stock", planner.write("<b>.csv", "sku,on_hand", [("A", 1), ("OTHER", 5)]))
    sign_in(page, web, "admin", "/data")
    main = page.get_by_role("main")
    page.get_by_role("link", name="Undo <b>.csv").click()
    press(page, "Undo this import")
    expect(main).to_contain_text("Gone with it: 1 SKU")
    assert codes(planner) == ["A"]
    press(page, "Update the plan")
    expect(main).to_contain_text("Planned 1 item")
    expect(main).not_to_contain_text(OUTDATED)

    page.goto(f"{web.server.address}/item?sku=A")
    press(page, "Remove the SKU")
    expect(main).to_contain_text("These go with it: 20 sales, 1 stock figure.")
    assert codes(planner) == ["A"]
    press(page, "Remove it")
    expect(main).to_contain_text("Removed 1 row")
    assert codes(planner) == []
    page.goto(f"{web.server.address}/data")
    page.get_by_role("link", name="Removal of sku=A").click()
    press(page, "Undo this removal")
    expect(main).to_contain_text("Undid removal 2")
    assert len(demand(planner)) == 20
