"""What stock and orders are worth when they are in kits or under a replaced code."""

import pytest

from tests.catalogues import run
from tests.planning.in_memory import Item, Order, each, plan
from tests.planning.test_linked import SETTINGS, count, load_at, supply

PLAIN = {"method": "days_of_demand", "safety_days": 2, "lead_time_days": 10}
SET = {"kits": {"SET": {"SOAP": 2}}}
ROUTES = {"routes": {"north": ("hub", 2), "south": ("hub", 2)}}


def item(daily, on_hand, **more):
    return Item([daily] * 60, stock={1: on_hand}, **more)


def transfers(rows):
    return {
        name: row["order_quantity"] for name, row in rows.items() if row["action"] == "transfer"
    }


def test_sealed_kits_serve_their_own_demand_and_no_loose_sale():
    rows = plan(SET=item(1, 200), SOAP=item(10, 0), **SET, **PLAIN)
    soap = rows["SOAP"]
    assert (soap["action"], soap["order_quantity"]) == ("buy", 42 * 10)
    assert (soap["inventory_position"], soap["covered_by_kits"]) == (12 * 2, 30 * 2)
    assert soap["days_of_cover"] < 1
    assert rows["SET"]["excess_quantity"] == 200 - 180


@pytest.mark.parametrize(("loose", "action"), [(120, "buy"), (121, "ok")])
def test_a_part_is_bought_when_its_loose_stock_falls_to_what_loose_sales_need(loose, action):
    assert (
        plan(SET=item(50, 9000), SOAP=item(10, loose), **SET, **PLAIN)["SOAP"]["action"] == action
    )


@pytest.mark.parametrize(("kits", "quantity"), [(11, 62), (13, 0), (500, 0)])
def test_a_part_that_sells_only_in_kits_counts_them_all(kits, quantity):
    soap = plan(SET=item(1, kits), SOAP=item(0, 0), **SET, **PLAIN)["SOAP"]
    assert (soap["inventory_position"], soap["order_quantity"]) == (2 * kits, quantity)


def test_an_inner_kit_is_not_counted_for_demand_that_the_outer_one_serves():
    kits = {"BOX": {"SET": 1}, "SET": {"SOAP": 2}}
    rows = plan(BOX=item(1, 200), SET=item(0, 200), SOAP=item(10, 0), kits=kits, **PLAIN)
    assert rows["SOAP"]["order_quantity"] == 42 * 10


def test_kits_that_are_owed_need_loose_parts():
    owing = Item([1] * 60, stock={9: -2, 1: -10})
    assert plan(SET=owing, SOAP=item(0, 50), **SET, **PLAIN)["SOAP"]["inventory_position"] == 30


def test_a_phantom_kit_sells_from_its_parts_whatever_its_figure_says():
    kit, part = Item([10] * 60, stock={3: 100}), Item(stock={3: 200})
    rows = plan(SET=kit, SOAP=part, **SET, phantoms=("SET",), **PLAIN)
    assert each("on_hand", rows) == {"SET": None, "SOAP": 200 - 2 * 20}
    assert rows["SOAP"]["inventory_position"] == 160


@pytest.mark.parametrize(
    ("old", "factor", "sent"),
    [
        (900, 1, {"OLD@north": 335}),
        (100, 1, {"OLD@north": 100, "NEW@north": 235}),
        (900, 12, {"OLD@north": 28}),
    ],
)
def test_a_hub_sends_its_old_code_first(old, factor, sent):
    items = {"NEW@north": item(10, 5), "OLD@hub": item(0, old), "NEW@hub": item(0, 500)}
    links = {"successors": {"OLD": ("NEW", factor)}, "inactive": ("OLD",)}
    assert transfers(plan(**items, **links, **ROUTES, **PLAIN)) == sent


def test_a_hub_sends_kits_for_the_kits_that_a_shop_sells_and_parts_for_the_rest():
    items = {"SET@north": item(1, 0), "SOAP@north": item(10, 1), "SOAP@south": item(10, 1)}
    items |= {"SET@hub": item(0, 500), "SOAP@hub": item(0, 5000)}
    sent = transfers(plan(**items, **SET, **ROUTES, **PLAIN))
    assert sent == {"SET@north": 34, "SOAP@north": 339, "SOAP@south": 339}


@pytest.mark.parametrize(("due", "alerts"), [(-60, ["expedite"]), (1, ["expedite"]), (-3, None)])
@pytest.mark.parametrize("inactive", [(), ("OLD",)])
def test_a_late_order_of_a_replaced_sku_is_chased_once(due, alerts, inactive):
    old = item(10, 20, orders=[Order(1000, placed=9, due=due)])
    links = {"successors": {"OLD": ("NEW", 2)}, "inactive": inactive}
    rows = plan(OLD=old, NEW=item(0, 40), **links, **PLAIN)
    assert each("alerts", rows) == {"NEW": alerts} | ({} if inactive else {"OLD": None})
    assert rows["NEW"]["action"] == ("expedite" if alerts else "on_order")


def test_kits_that_come_after_their_parts_have_run_out_are_chased():
    kit = item(10, 20, orders=[Order(1000, placed=9, due=-60)])
    assert plan(SET=kit, SOAP=item(0, 40), **SET, **PLAIN)["SOAP"]["alerts"] == ["expedite"]


def test_a_transfer_under_an_old_code_is_listed_recorded_and_not_sent_twice(planner):
    planner.load("skus", "sku,replaced_by,active", [("OLD", "NEW", "no")])
    supply(planner, north="hub")
    load_at(planner, NEW_north=[10] * 28)
    count(planner, NEW_north=5, OLD_hub=900, NEW_hub=0)
    assert run(planner, *SETTINGS)["OLD@north"]["from_location"] == "hub"
    assert "OLD" in planner("transfers").out
    assert "Send 335 from hub. They stand in" in planner("explain", "OLD").out
    assert "hub is to send 335 in kits or under" in planner("explain", "NEW").out

    planner("transfers", "record", "hub", "--to", "north")
    [line] = planner.sql(
        "SELECT sku, quantity FROM lead_time_receipts JOIN item_codes USING (item_id)"
    )
    assert line == {"sku": "OLD", "quantity": 335}
    assert "OLD" not in planner("transfers").out
    rows = run(planner)
    assert "OLD" not in planner("transfers").out
    assert rows["NEW@north"]["inventory_position"] == 340
