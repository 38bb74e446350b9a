"""Sources on the pages and in the API."""

import pytest
from playwright.sync_api import expect

from tests.sources import databases
from tests.sources.business import fill, on_hand
from tests.web.client import hidden, text_of
from tests.web.test_browser import NAME, browser, page, press
from tests.web.test_journal import sign_in

__all__ = ["browser", "page"]


@pytest.fixture
def erp(external_server):
    erp = databases.postgresql(external_server)
    fill(erp, days=20)
    return erp


def test_an_admin_adds_a_source_syncs_it_and_accepts_an_answer(web, planner, erp, page):
    sign_in(page, web, "admin", "/data")
    main = page.get_by_role("main")
    page.get_by_role("link", name="Add a source").click()
    page.get_by_label("Name").fill(NAME)
    page.get_by_label("URL").fill(erp.url)
    page.get_by_text("For a database").click()
    page.get_by_label("Sales", exact=True).fill("SELECT *\nFROM sales")
    page.get_by_label("Stock on hand", exact=True).fill("SELECT * FROM stock")
    press(page, "Add it")
    expect(main).to_contain_text('quantity is "qty"')
    press(page, "Sync now")
    expect(main).to_contain_text("Planned 24 items")

    erp.sql("DELETE FROM stock")
    page.goto(f"{web.server.address}/data")
    press(page, "Sync now")
    expect(main).to_contain_text("If that is right, press “Sync and accept it”")
    assert "s3cret" not in page.content()
    press(page, "Sync and accept it")
    expect(main).to_contain_text("set to zero: 24 items")
    assert set(on_hand(planner).values()) == {0}
    page.get_by_text("Change or remove it").click()
    press(page, "Remove the source")
    expect(main).to_contain_text("The source is removed")
    assert planner.sql("SELECT DISTINCT imported_by, via FROM imports") == [
        {"imported_by": "admin", "via": "page"}
    ]


def test_others_see_its_state_and_nothing_more(web, planner, erp):
    erp.connect(planner)
    assert web.buyer.post("/api/v1/syncs", json={"source": "erp"}).status_code == 403
    synced = web.admin.post("/api/v1/syncs", json={"source": "ERP"}).json()
    assert (synced["state"], synced["import_id"]) == ("synced", 1)
    erp.sql("DELETE FROM stock")
    doubted = web.admin.post("/api/v1/syncs", json={"source": "erp"})
    assert (doubted.status_code, "--" in doubted.text) == (409, False)

    listed = web.viewer.get("/api/v1/sources")
    assert [row["state"] for row in listed.json()["items"]] == ["failed"]
    shown = (
        listed.text + web.viewer.get("/data").text + web.viewer.get("/data/source?name=erp").text
    )
    assert "0 items in stock" in shown
    assert [word for word in ("s3cret", "SELECT", "Sync now") if word in shown] == []


@pytest.mark.parametrize(
    "url",
    [
        "sqlite:////srv/hidden.db",
        "postgresql://me@127.0.0.1/hidden",
        "postgresql://me:hidden@127.0.0.1/erp?passfile=x",
        "postgresql://me:hidden@%2Ftmp/erp",
    ],
)
def test_the_pages_take_no_source_that_would_use_the_services_own_rights(web, planner, url):
    admin = web.signed_in("admin")
    form = {"csrf": hidden(admin.get("/data/sources/new"), "csrf"), "name": "erp", "url": url}
    refused = admin.post("/data/sources", data=form | {"query_stock": "SELECT 1"})
    assert "on the machine itself" in text_of(refused)
    assert ("hidden." in refused.text, ":hidden" in refused.text) == (False, False)
    assert planner.sql("TABLE sources") == []
