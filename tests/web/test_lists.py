"""Events and forecasts, through the API and the pages."""

from tests.alerts.shop import day
from tests.web.client import hidden, text_of

NAME = "<b>Sale</b> & more"
DATES = {"start_date": str(day(1)), "end_date": str(day(2))}


def test_the_api_stores_lists_and_removes_them(web, shop):
    shop.stock({"A": 30})
    events = [{"name": NAME, "sku": "A", "factor": 3} | DATES, {"name": "Fair"} | DATES]
    assert web.admin.post("/api/v1/events", json={"items": events}).json()["added"] == 2
    forecasts = {"items": [{"sku": "A", "date": str(day(7)), "quantity": 70}], "period": "week"}
    assert web.admin.post("/api/v1/forecasts", json=forecasts).json()["added"] == 1
    shop.run()
    weeks = shop.planner.sql("SELECT quantity FROM forecast ORDER BY week_start LIMIT 3")
    assert [week["quantity"] for week in weeks] == [22, 70, 14]

    first = web.viewer.get("/api/v1/events?limit=1").json()
    rest = web.viewer.get(first["next"]).json()
    assert {row["name"] for row in first["items"] + rest["items"]} == {NAME, "Fair"}
    assert web.viewer.get("/api/v1/forecasts").json()["items"][0]["period"] == "week"
    assert web.admin.delete("/api/v1/events").status_code == 422
    assert web.admin.delete("/api/v1/events?name=Gala").status_code == 404
    assert web.admin.delete("/api/v1/events?sku=").json() == {"removed": 1, "removal_id": 3}
    assert web.admin.delete("/api/v1/forecasts?all=true").json()["removed"] == 1


def test_a_buyer_adds_and_removes_an_event_on_the_item_page(web, shop):
    shop.run({"A": 30, "B": 30})
    buyer, item = web.signed_in("buyer"), {"sku": "A", "location": "main"}
    form = {"csrf": hidden(buyer.get("/item", params=item), "csrf"), "name": NAME} | DATES
    refused = buyer.post("/item/events", params=item, data=form | {"end_date": str(day(0))})
    assert refused.status_code == 422
    assert f"was not added: end_date {day(0)} is before" in text_of(refused)
    assert NAME in text_of(buyer.post("/item/events", params=item, data=form | {"factor": "1.500"}))

    shop.run()
    page = web.read("/item", **item)
    assert f"event 1 2 (+20.0%): {NAME}, {day(1)} to {day(2)}, a factor of 1.5" in page
    assert "744 units are expected in the next 53 weeks" in page
    assert NAME not in web.read("/item", sku="B")
    assert "Event removed" in text_of(buyer.post("/item/events/remove", params=item, data=form))
    assert shop.planner.sql("SELECT * FROM events") == []


def test_stored_rows_are_listed_on_a_page_and_removed_there(web, planner):
    planner.load("events", "name,start_date,end_date", [(NAME, *DATES.values())])
    assert "Promotions and other events (1)" in web.read("/data")
    assert NAME in web.read("/data/stored", kind="events")
    assert NAME not in web.read("/data/stored", kind="events", name="Fair")
    gone = web.admin.post("/data/stored/remove?kind=events", data={"name": NAME} | DATES)
    assert "Removed 1 row" in text_of(gone)


def test_the_api_goes_from_terms_to_a_recorded_order(web, shop):
    def post(path, body, client=web.admin):
        return client.post(f"/api/v1/{path}", json=body)

    offers = [{"sku": sku, "supplier": "Acme", "unit_cost": 2, "pack_size": 10} for sku in "AB"]
    post("offers", {"items": offers})
    post("suppliers", {"items": [{"supplier": "Acme", "min_order_value": 500}]})
    post("closures", {"items": [{"supplier": "Acme"} | DATES]})
    assert post("preferences", {"currency": "CHF"}).json() == {"currency": "CHF", "company": ""}
    shop.run({"A": 5, "B": 30})
    listed = web.viewer.get("/api/v1/buy-list").json()
    assert [(line["action"], line["order_packs"]) for line in listed["items"]] == [
        ("buy", 5),
        ("top_up", 2),
    ]
    assert "Acme: CHF 360.00 short" in listed["notes"][-1]

    order = {"po": "P1", "supplier": "Acme"}
    stale = order | {"lines": [{"sku": "A", "suggested": 40}]}
    assert post("purchase-orders", stale, web.buyer).status_code == 409
    first, again = (post("purchase-orders", order, web.buyer).json() for _ in range(2))
    assert first == again == web.viewer.get(f"/api/v1/purchase-orders/{first['id']}").json()
    assert (first["total"], first["lines"][0]["due_date"]) == (140, str(day(7)))
    assert web.viewer.get("/api/v1/purchase-orders").json()["items"][0]["po"] == "P1"
    assert "P1 Acme" in web.read("/orders")
