import json

import pytest

from planner.presenting.rows import as_json
from planner.web import limits
from tests.alerts.shop import TODAY, day

API = "/api/v1"
YESTERDAY = str(day(-1))
BATCHES = {
    "skus": ("skus", {"sku": "007", "name": "Bolt", "unit_cost": 1.234, "active": False}),
    "demand": ("demand_observations", {"sku": "007", "date": YESTERDAY, "quantity": 1.234}),
    "stock": ("stock_figures", {"sku": "007", "location": "north", "on_hand": 1.234}),
    "stockouts": ("stockouts", {"sku": "007", "date": YESTERDAY}),
    "exclusions": ("exclusions", {"sku": "007", "date": YESTERDAY, "reason": "fair"}),
    "orders": (
        "lead_time_receipts",
        {"po": "1", "sku": "007", "order_date": YESTERDAY, "quantity": 1.234},
    ),
    "policies": ("policy_settings", {"sku": "007", "rounding": 1.234}),
}


def pages(client, path):
    while path:
        page = client.get(path).raise_for_status().json()
        yield page["items"]
        path = page["next"]


def test_the_plan_is_the_view_most_urgent_first_page_by_page(web, shop):
    shop.run({"ok": 90, "late": 10, "out": 0, "soon": 4, "fine": 40})
    found = list(pages(web.viewer, f"{API}/plan?limit=2"))
    assert [[row["sku"] for row in page] for page in found] == [
        ["out", "soon"],
        ["late", "fine"],
        ["ok"],
    ]
    assert {row["sku"]: row for page in found for row in page} == as_json(shop.planner.plan())
    bought = pages(web.viewer, f"{API}/plan?action=buy&location=MAIN&limit=2")
    assert [len(page) for page in bought] == [2, 1]


def test_pages_of_two_plans_are_never_mixed(web, shop):
    assert web.viewer.get(f"{API}/plan").json() == {"items": [], "next": None}
    shop.run({"A": 1, "B": 2})
    following = web.viewer.get(f"{API}/plan?limit=1").json()["next"]
    shop.run({"A": 99})
    assert web.viewer.get(following).status_code == 409
    assert web.viewer.get(f"{API}/plan?sku=a").json()["items"][0]["on_hand"] == 99


def test_working_alerts_while_paging_skips_none(web, shop):
    shop.run(dict.fromkeys("ABCDE", 1))
    seen = []
    for page in pages(web.buyer, f"{API}/alerts?state=open&limit=2"):
        for alert in page:
            acknowledged = web.buyer.post(f"{API}/alerts/{alert['id']}/ack")
            assert (acknowledged.status_code, acknowledged.json()["state"]) == (200, "acknowledged")
            seen.append(alert["sku"])
    assert sorted(seen) == list("ABCDE")
    assert list(alert) == list(shop.alert("A"))
    assert web.viewer.get(f"{API}/alerts?supplier=typo").status_code == 404


def test_an_order_sent_twice_is_recorded_once_under_the_tokens_name(web, shop):
    shop.run({"A": 5})
    answers = [web.buyer.post(f"{API}/alerts/1/order", json={"po": "P1"}) for _ in range(2)]
    assert [answer.status_code for answer in answers] == [200, 422]
    assert shop.planner.sql("SELECT quantity FROM lead_time_receipts") == [{"quantity": 45}]
    assert shop.planner.sql("SELECT changed_by FROM alert_changes") == [{"changed_by": "buyer"}]
    assert web.buyer.post(f"{API}/alerts/{10**30}/ack").status_code == 404


def test_a_snoozed_alert_is_listed_only_on_request(web, shop):
    shop.run({"A": 5})
    web.buyer.post(f"{API}/alerts/1/snooze", json={"until": str(day(3))}).raise_for_status()
    assert web.viewer.get(f"{API}/alerts").json() == {"items": [], "next": None}
    [alert] = web.viewer.get(f"{API}/alerts?state=open&state=snoozed").json()["items"]
    assert alert["snoozed_until"] == str(day(3))


def test_a_run_answers_once_its_plan_is_stored(web, shop):
    shop.stock({"A": 5})
    run = web.admin.post(f"{API}/runs").raise_for_status().json()
    assert (run["status"], run["as_of"], run["to_buy"]) == ("succeeded", str(TODAY), 1)
    assert shop.planner.plan()["A"]["order_quantity"] == 45
    refused = web.admin.post(f"{API}/runs", json={"as_of": YESTERDAY})
    assert refused.status_code == 422
    assert "before the current plan's date" in refused.json()["detail"]
    shop.run()
    assert [[run["id"] for run in page] for page in pages(web.viewer, f"{API}/runs?limit=1")] == [
        [2],
        [1],
    ]


@pytest.mark.parametrize("kind", BATCHES)
def test_a_batch_is_all_or_nothing_and_safe_to_repeat(web, planner, kind):
    table, row = BATCHES[kind]
    refused = web.admin.post(f"{API}/{kind}", json={"items": [row, row | {"sku": "  "}]})
    assert refused.status_code == 422
    assert "items line 2" in refused.json()["detail"]
    assert "--skip" not in refused.json()["detail"]
    assert planner.sql("SELECT * FROM skus") == []

    for _ in range(2):
        assert web.admin.post(f"{API}/{kind}", json={"items": [row]}).json()["rows"] == 1
        [stored] = planner.sql(f"SELECT * FROM {table}")
        assert all(stored[name] == 1.234 for name, value in row.items() if value == 1.234)
    assert planner.sql("SELECT sku FROM skus") == [{"sku": "007"}]


def test_sales_channels_add_up_and_rows_may_differ_in_their_fields(web, planner):
    row = {"sku": "A", "date": YESTERDAY, "quantity": 2}
    for source in ("shop", "web", "web"):
        items = [*[row] * 200, row | {"location": "north", "quantity": 0.5}]
        web.admin.post(f"{API}/demand", json={"source": source, "items": items}).raise_for_status()
    totals = planner.sql("SELECT location, quantity FROM daily_demand")
    assert {row["location"]: row["quantity"] for row in totals} == {"main": 800, "north": 1}


def test_a_policy_keeps_the_fields_that_a_batch_does_not_name(web):
    for fields in ({"service_level": 0.9, "review_days": 7, "rounding": 5}, {"rounding": None}):
        batch = {"items": [{"abc": "A"} | fields, {"safety_days": 3}]}
        web.admin.post(f"{API}/policies", json=batch).raise_for_status()
    found = [row for page in pages(web.viewer, f"{API}/policies?limit=1") for row in page]
    assert [{key: value for key, value in row.items() if value is not None} for row in found] == [
        {"safety_days": 3},
        {"abc": "A", "service_level": 0.9, "review_days": 7},
    ]


def test_what_could_be_misread_is_refused_with_its_place(web, planner):
    row = BATCHES["demand"][1]
    for name, wrong in [
        ("quantity", True),
        ("quantity", "1,000"),
        ("quantity", float("nan")),
        ("date", 86400),
        ("sku", 7),
        ("sku", "\ud800"),
        ("locaton", "north"),
    ]:
        body = json.dumps({"items": [row, row | {name: wrong}]})
        headers = {"Content-Type": "application/json"}
        refused = web.admin.post(f"{API}/demand", content=body, headers=headers)
        assert refused.status_code == 422
        assert f"body.items[1].{name}" in refused.json()["detail"]
    assert web.viewer.get(f"{API}/plan?suplier=A").status_code == 422
    assert planner.sql("SELECT * FROM skus") == []


def test_requests_and_pages_have_limits(web):
    def status(path, size):
        body = json.dumps({"items": [BATCHES["stock"][1]]}).ljust(size).encode()
        headers = {"Content-Type": "application/json"}
        return web.admin.post(API + path, content=iter([body]), headers=headers).status_code

    assert [status("/stock", limits.BATCH_BYTES + more) for more in (0, 1)] == [200, 413]
    assert status("/runs", limits.REQUEST_BYTES + 1) == 413
    rows = [BATCHES["stock"][1]] * (limits.BATCH_ROWS + 1)
    assert web.admin.post(f"{API}/stock", json={"items": rows}).status_code == 422
    sizes = (0, limits.MOST_PAGE_ROWS, limits.MOST_PAGE_ROWS + 1)
    assert [web.viewer.get(f"{API}/plan?limit={n}").status_code for n in sizes] == [422, 200, 422]


def test_metrics_tell_of_the_last_good_run_open_alerts_and_waiting_messages(web, shop):
    def gauges():
        lines = web.viewer.get("/metrics").text.splitlines()
        return [float(line.split()[1]) for line in lines if not line.startswith("#")]

    assert gauges() == [float("inf"), 0, 0]
    shop.run({"A": 1, "B": 2, "C": 3, "D": 99})
    shop.act("snooze", "C", "--until", day(2))
    shop.planner.sql("""
        UPDATE run_log SET finished_at = now() - interval '10 days';
        INSERT INTO run_log (as_of, status, finished_at) VALUES (current_date, 'failed', now());
        INSERT INTO channels (name, url) VALUES ('erp', 'unused');
        INSERT INTO outbox (id, channel_id, type, title, body, state)
        VALUES ('1', 1, '', '', '', 'failed'), ('2', 1, '', '', '', 'delivered')
    """)
    assert gauges() == [pytest.approx(864_000, rel=0.01), 2, 1]


def test_a_batch_takes_the_rules_and_the_options_of_a_file(web, planner):
    def post(kind, *rows, **options):
        return web.admin.post(f"{API}/{kind}", json={"items": rows, **options})

    sale = {"sku": "A", "date": YESTERDAY, "quantity": 10}
    for number, status in (("1", "paid"), ("2", "paid"), ("3", "cancelled")):
        post("demand", sale | {"order_number": number, "status": status}, location="north")
    asked = post("demand", sale | {"status": "Parked"}).json()["detail"]
    assert '"statuses": {"Parked": "sale"}' in asked
    assert '"negative": "issues"' in post("demand", *[sale | {"quantity": -1}] * 3).json()["detail"]
    line = {"po": "1", "sku": "A", "order_date": YESTERDAY, "quantity": 50, "received_quantity": 20}
    post("orders", line | {"status": "Parked"}, location="north", statuses={"Parked": "open"})
    other = {"sku": "B", "on_hand": 1, "incoming": 7}
    assert '"replace": true' in post("stock", other, location="north").json()["notes"][0]
    post("stock", other, location="north", replace=True)
    planner("run")
    assert {
        key: (row["avg_daily_demand"], row["on_hand"], row["on_order"])
        for key, row in planner.plan().items()
    } == {"A@north": (20, 0, 30), "B@north": (0, 1, 7)}
