"""Customer orders, lots and SKUs' lives through the API and the pages."""

from tests.importing.promised import day, still_open


def post(web, kind, *items, **options):
    answer = web.admin.post(f"/api/v1/{kind}", json={"items": items, **options})
    assert answer.status_code == 200, answer.text
    return answer.json()


def listed(web, kind):
    return web.viewer.get(f"/api/v1/{kind}").json()["items"]


def test_customer_orders_are_sent_listed_and_removed(web, planner):
    line = {"sku": "A", "due_date": str(day(5)), "quantity": 10}
    first = line | {"order_number": "S1", "customer": "<b>Jo", "shipped_quantity": 4}
    second = line | {"order_number": "S2", "status": "Parked"}
    assert post(web, "customer_orders", first, second, statuses={"Parked": "open"})["added"] == 2
    assert listed(web, "customer_orders")[0] == line | {
        "order_number": "S1",
        "location": "main",
        "quantity": 6,
        "customer": "<b>Jo",
    }
    assert "&lt;b&gt;Jo" in web.signed_in("admin").get("/data/stored?kind=customer_orders").text
    assert web.admin.delete("/api/v1/customer_orders?order_number=s1").json()["removed"] == 1
    assert still_open(planner) == [("S2", 5, 10)]


def test_batches_take_lots_shelf_lives_launches_and_payment_days(web, planner):
    post(web, "stock", {"sku": "A", "on_hand": 5, "lot": "007", "expiry_date": "2027-03-31"})
    assert planner.sql("SELECT lot, quantity FROM stock_lots") == [{"lot": "007", "quantity": 5}]
    life = {"shelf_life_days": 14.5, "active_until": "2027-05-31"}
    post(web, "skus", {"sku": "N", "planned_like": "A", "like_factor": 0.5} | life)
    assert listed(web, "likenesses") == [{"sku": "N", "planned_like": "A", "like_factor": 0.5}]
    assert listed(web, "shelf_lives")[0] | listed(web, "last_days")[0] == {"sku": "N"} | life
    post(web, "suppliers", {"supplier": "Acme", "payment_days": -30})
    assert listed(web, "suppliers")[0]["payment_days"] == -30
