"""An admin and a colleague, each in a real Chromium."""

import pytest
from playwright.sync_api import expect

from tests.alerts.shop import PATIENCE_SECONDS
from tests.web.team import OTHER_PASSWORD, PASSWORD
from tests.web.test_browser import browser, page, press

__all__ = ["browser", "page"]

NAME = "<b>north</b>@example.com"


@pytest.fixture
def colleague(browser):
    """A browser with cookies of its own. Unlike `page`, it may be refused."""
    page = browser.new_page()
    page.set_default_timeout(1000 * PATIENCE_SECONDS)
    yield page
    page.close()


def invite(page, name, role):
    page.get_by_role("link", name="People", exact=True).click()
    form = page.get_by_role("region", name="Invite someone")
    form.get_by_label("Name").fill(name)
    form.get_by_label("Role").select_option(role)
    press(page, "Invite")
    return page.get_by_label("Link").input_value()


def open_person(page, name):
    page.get_by_role("link", name="People", exact=True).click()
    page.get_by_role("link", name=name).click()


def choose_password(page, password):
    page.get_by_label("New password").fill(password)
    page.get_by_label("The same again").fill(password)
    press(page, "Save and sign in")
    expect(page.get_by_role("main")).to_contain_text("Your password is set")


def sign_in(page, name, password):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")


def test_an_admin_invites_resets_and_revokes_a_colleague(web, shop, page, colleague):
    shop.run({"A": 5, "B": 5})
    sent = []
    colleague.on("request", lambda request: sent.append(f"{request.url} {request.headers}"))
    theirs = colleague.get_by_role("main")

    page.goto(web.server.sign_in_link())
    page.goto(invite(page, "lead", "admin"))
    choose_password(page, PASSWORD)
    expect(page.get_by_role("banner")).to_contain_text("lead (admin)")

    link = invite(page, NAME, "buyer")
    colleague.goto(link)
    expect(theirs).to_contain_text(f"You will sign in as {NAME}, with the role buyer.")
    choose_password(colleague, PASSWORD)
    assert [each for each in sent if link.partition("#")[2] in each] == []
    press(colleague, "Sign out")
    sign_in(colleague, NAME, PASSWORD)
    colleague.locator("[name=tick_1]").check()
    press(colleague, "Acknowledge")
    expect(theirs).to_contain_text("1 line acknowledged")

    open_person(page, NAME)
    press(page, "Reset the password")
    link = page.get_by_label("Link").input_value()
    colleague.reload()
    sign_in(colleague, NAME, PASSWORD)
    expect(theirs).to_contain_text("do not match")
    colleague.goto(link)
    choose_password(colleague, OTHER_PASSWORD)

    colleague.locator("[name=tick_2]").check()
    open_person(page, NAME)
    press(page, "Revoke access")
    expect(page.get_by_role("region", name="People")).to_contain_text("Revoked")
    press(colleague, "Acknowledge")
    sign_in(colleague, NAME, OTHER_PASSWORD)
    expect(theirs).to_contain_text("do not match")
    worked = shop.planner.sql("SELECT * FROM alert_history WHERE changed_by = %s", [NAME])
    assert [row["alert_id"] for row in worked] == [1]


def test_a_link_works_without_scripts(web, team, browser):
    link = team.link("invite", "north", "--address", web.server.address)
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(link)
        page.get_by_label("Paste the whole link").fill(link)
        press(page, "Go on")
        choose_password(page, PASSWORD)
