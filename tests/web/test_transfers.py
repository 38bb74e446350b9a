"""Transfers, from the plan to their record. The hub has 50 of A, and each shop wants 45."""

import json

import fastexcel
import pytest

from tests.alerts.shop import TODAY, day
from tests.web.client import text_of


@pytest.fixture
def chain(shop, planner):
    planner.load(
        "locations",
        "location,supplied_from,transit_days",
        [("north", "hub", 1), ("south", "hub", 1)],
    )
    shop.describe("A", "Acme", unit_cost=1)
    for place in ("north", "south"):
        shop.stock({"A": 5}, location=place)
    planner.load("stock", "sku,location,date,on_hand", [("A", "hub", TODAY, 50)])
    shop.run()
    return shop


def to_send(planner):
    lines = json.loads(planner("transfers", "--format", "json").out)
    return {line["location"]: line["order_quantity"] for line in lines}


def test_transfers_have_their_own_list_and_are_never_a_purchase(chain, planner, web):
    assert to_send(planner) == {"north": 25, "south": 25}
    assert [line["location"] for line in web.viewer.get("/api/v1/buy-list").json()["items"]] == [
        "hub"
    ]
    alerts = web.viewer.get("/api/v1/alerts?location=north").json()["items"]
    assert [(a["kind"], a["supplier"], a["from_location"]) for a in alerts] == [
        ("transfer", None, "hub")
    ]
    today = web.read("/")
    assert "To transfer 2 items" in today
    assert "north" not in today.partition("Acme 1 to buy")[2]
    assert "hub north 1 25" in web.read("/transfers")
    sheet = fastexcel.read_excel(web.viewer.get("/transfers.xlsx?to=south").content).load_sheet(0)
    assert sheet.to_polars().select("From", "To", "Quantity").rows() == [("hub", "south", 25)]
    assert "A at north (50%)" in web.read("/item", sku="A", location="hub")


def test_what_shops_lack_or_an_old_code_holds_is_not_called_on_order(chain, planner, web):
    planner.load("skus", "sku,replaced_by,active", [("OLD", "A", "no")])
    late = [("P-OLD", "OLD", "hub", day(-9), day(-2), 3)]
    planner.load("orders", "po,sku,location,order_date,due_date,quantity", late)
    planner.load("stock", "sku,location,date,on_hand", [("A", "hub", TODAY, 20)])
    chain.run()
    [line] = web.viewer.get("/api/v1/buy-list").json()["items"]
    assert "3 in kits or under replaced codes, its shops lack 30" in line["reason"]
    assert "on order" not in line["reason"]
    assert "its shops lack 30 3 of OLD on P-OLD , 2 days late" in web.read("/")
    assert "overdue 3 of OLD" in web.read("/item", sku="A", location="hub")


def test_a_recorded_transfer_leaves_its_source_and_teaches_no_lead_time(chain, planner, web):
    assert "has 50 free" in planner.refusal("transfers", "record", "hub", "--set", "A@north=26")
    assert "Recorded transfer T-1001" in planner("transfers", "record", "hub", "--to", "north").err
    body = {"po": "T2", "from_location": "hub", "lines": [{"sku": "A", "quantity": 10}]}
    assert web.buyer.post("/api/v1/transfers", json=body).json()["total"] is None
    assert to_send(planner) == {"south": 15}
    chain.run()
    rows = planner.plan()
    assert (rows["A@hub"]["on_hand"], rows["A@north"]["on_order"]) == (15, 25)
    assert to_send(planner) == {"south": 15}

    header = "po,sku,location,order_date,receipt_date,quantity"
    planner.load("orders", header, [("T-1001", "A", "north", day(-1), TODAY, 25)])
    assert planner.sql("TABLE supplier_lead_times") == []
    path = planner.write(
        "own.csv", f"{header},from_location", [("T", "A", "hub", TODAY, "", 1, "HUB")]
    )
    assert "the line's own location" in planner.refusal("import", "orders", path)


def test_a_route_is_recorded_on_its_page(chain, planner, web):
    assert "Record transfer" in text_of(web.buyer.get("/transfers?to=north"))
    [(item,)] = (row.values() for row in planner.sql("SELECT item_id('A', 'north')"))
    form = {
        "do": "order",
        "po": "T1",
        "from_location": "hub",
        f"tick_{item}": 1,
        f"quantity_{item}": 25,
    }
    assert "Transfer T1" in text_of(web.buyer.post("/transfers?to=north", data=form))
    assert to_send(planner) == {"south": 25}


def test_a_hub_that_a_stock_file_lacks_gets_its_zero(shop, planner):
    planner.load("locations", "location,supplied_from,transit_days", [("north", "hub", 1)])
    shop.stock({"A": 5, "B": 5}, location="north")
    assert "no stock figure" in shop.run().err
    planner.load("stock", "sku,location,on_hand", [("B", "hub", 9)], "--replace")
    shop.run()
    assert [planner.plan()[f"A@{place}"]["action"] for place in ("hub", "north")] == [
        "buy",
        "waiting",
    ]


def test_a_snoozed_transfer_is_under_snoozed_and_can_be_woken_there(chain, planner, web):
    [alert] = planner.sql(
        "SELECT id, item_id FROM alerts WHERE kind = 'transfer' ORDER BY id LIMIT 1"
    )
    planner("alerts", "snooze", alert["id"], "--until", day(3))
    page = web.read("/", snoozed=1)
    assert all(words in page for words in ("Snoozed (1)", "Transfers from hub", "A at north"))
    assert "Nothing is snoozed" not in page
    web.buyer.post("/?snoozed=1", data={"do": "acknowledge", f"tick_{alert['item_id']}": "on"})
    assert to_send(planner) == {"north": 25, "south": 25}
