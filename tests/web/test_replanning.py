"""A small change shows in the plan at once, on the pages and in the API."""

import pytest

from tests.alerts.shop import TODAY, day
from tests.web.client import text_of

ITEM = {"sku": "A", "location": "main"}


@pytest.fixture
def planned(shop):
    shop.run({"A": 5, "B": 5}, on=TODAY)
    return shop.planner


def test_a_buyers_event_changes_the_plan_at_once_and_so_does_taking_it_back(web, planned):
    before, listed = planned.plan(), web.read("/items")
    event = {"name": "Fair", "start_date": TODAY, "end_date": TODAY, "factor": 9}
    page = text_of(web.buyer.post("/item/events", params=ITEM, data=event))
    assert "Event added. Planned 1 item again" in page
    assert "older than the last change" not in page
    after = planned.plan()
    assert after["A"]["lead_time_demand"] > before["A"]["lead_time_demand"]
    assert after["B"] == before["B"]
    assert web.read("/items") != listed
    assert "The monthly totals are still those of that run" in web.read("/outlook")
    assert "Changed items were planned again 1 time" in web.read("/data")

    web.buyer.post("/item/events/remove", params=ITEM, data=event).raise_for_status()
    assert planned.plan() == before


def test_a_buyer_can_update_the_plan_unless_that_takes_a_full_run(web, planned):
    planned.sql("UPDATE stock_figures SET on_hand = 900 WHERE item_id = item_id('A')")
    assert "Update the plan" in text_of(web.buyer.get("/"))
    assert "Update the plan" not in web.read("/")
    assert "0 alerts opened, 1 resolved" in text_of(web.buyer.post("/data/replan"))

    planned("policy", "set", "order_cover_days=9")
    refused = web.buyer.post("/data/replan")
    assert refused.status_code == 409
    assert "A full run is needed, since a change may affect every item" in text_of(refused)
    assert "Planned 2 items for" in text_of(web.finished(web.admin.post("/data/replan")))


def test_a_settled_line_waits_for_the_run_if_a_full_one_is_needed(web, shop, planner):
    shop.stock({"A": 0}, on=day(-10))
    shop.run({"B": 5})
    shop.doubt("B", "one_sale", day(-3))
    planner("policy", "set", "order_cover_days=9")
    [item] = planner.sql("SELECT item_id('A') AS id")
    count = {f"on_hand_{item['id']}": 30}
    page = web.buyer.post("/checks/count", params={"alert": shop.alert("A")["id"]}, data=count)
    assert "The count is stored. The next run applies it." in text_of(page)
    assert "older than the last change, which buyer made" in text_of(page)
    page = web.buyer.post(
        "/checks/exclude", params={"alert": shop.alert("B")["id"], "day": day(-3)}
    )
    assert "It has been counted since." in text_of(page)
    assert "That sale is now excluded." in text_of(page)


def test_a_program_is_told_what_was_planned_again_or_why_not(web, planned):
    planned.sql("UPDATE stock_figures SET on_hand = 900 WHERE item_id = item_id('A')")
    done = web.buyer.post("/api/v1/replans").raise_for_status().json()
    assert (done["items"], done["alerts_resolved"]) == (1, 1)
    assert web.viewer.get("/api/v1/runs").json()["items"][0]["replans"] == 1
    planned("policy", "set", "order_cover_days=9")
    assert web.buyer.post("/api/v1/replans").status_code == 409
