"""Shopify, as far as its schema and its documents tell."""

import pytest

from planner.sources.shopify import queries
from tests.alerts.shop import day
from tests.sources.business import sold, stored
from tests.sources.shopify_shop import SECRET, TOKEN, Shop, moment, published_schema, serving


@pytest.fixture(scope="session")
def schema(pytestconfig):
    return published_schema(pytestconfig.cache.mkdir("shopify"))


@pytest.fixture
def mugs(schema, planner):
    shop = Shop(schema)
    with serving(shop) as shop.address:
        planner("source", "add", "shopify", f"shopify://app:{SECRET}@{shop.address}")
        shop.mug = shop.add_variant("MUG", {"Depot": {"on_hand": 30}})
        yield shop


def units(planner):
    return {(sku, (on - day(0)).days): quantity for (sku, _, on), quantity in sold(planner).items()}


def test_a_shop_is_read_page_by_page_without_being_throttled(mugs, planner):
    spoken_for = {"on_hand": 9, "committed": 2, "damaged": 1, "safety_stock": 4, "incoming": 5}
    cup = mugs.add_variant("CUP", {f"Shop {number}": spoken_for for number in range(7)}, cost=None)
    many = [mugs.add_variant(f"V{number}", {"Depot": {"on_hand": 1}}) for number in range(50)]
    left_out = [
        mugs.add_variant("", {"Depot": {"on_hand": 1}}),
        mugs.add_variant("CARD", {}, isGiftCard=True),
        mugs.add_variant("BUNDLE", {}, bundle=True),
    ]
    free = mugs.add_variant("UNTRACKED", {"Depot": {}}, tracked=False)
    mugs.add_variant("mug", {"Depot": {"on_hand": 4}}, cost="99", status="ARCHIVED")
    for back in range(1, 90):
        mugs.add_order(moment(back), (mugs.mug, 2))
    mugs.add_order(moment(3), *((each, 1) for each in [cup, free, *many[:6], *left_out]))
    mugs.add_order(moment(3), (cup, 50), cancelledAt=moment(2))
    mugs.add_order(moment(3), (cup, 50), test=True)

    assert '"Mugs" counts in EUR, and shows 92 orders' in planner("source", "test", "shopify").err
    assert "1 variant with no SKU" in planner("sync", "--run").err
    on_day_3 = {(sku, -3): 1 for sku in ("CUP", "UNTRACKED", *(f"V{n}" for n in range(6)))}
    assert units(planner) == {("MUG", -back): 2 for back in range(1, 90)} | on_day_3
    plan = planner.plan()
    figures = "name", "on_hand", "on_order", "inventory_position", "unit_cost"
    assert [plan["MUG"][name] for name in figures] == ["The MUG", 34, 0, 34, 2.5]
    assert [plan["CUP"][name] for name in figures] == ["The CUP", 63, 35, 77, None]
    assert plan["UNTRACKED"]["action"] == "unknown"
    assert mugs.throttled == 0

    planner("sync")
    written = {text for text in vars(queries).values() if str(text).lstrip().startswith("query")}
    assert set(mugs.queries) == written  # each has met the schema


def test_later_refunds_cancellations_and_deletions_are_noticed(mugs, planner):
    orders = {back: mugs.add_order(moment(back), (mugs.mug, 3)) for back in range(1, 200, 10)}
    planner("sync")
    orders[11]["lines"][0]["currentQuantity"] = 1
    orders[101]["cancelledAt"] = orders[101]["updatedAt"] = orders[11]["updatedAt"] = moment(0)
    mugs.orders.remove(orders[151])
    assert "demand: 1 row read, 1 changed, 2 removed" in planner("sync").err
    expected = {("MUG", -back): 3 for back in orders if back not in (101, 151)}
    assert units(planner) == expected | {("MUG", -11): 1}

    mugs.mug["sku"] = "BEAKER"
    planner("sync")
    assert {sku for sku, _ in units(planner)} == {"BEAKER"}


def test_orders_that_shopify_no_longer_shows_stay(mugs, planner):
    planner.env["PLANNER_TIMEZONE"] = "Etc/GMT+1"
    for back in (5, 20, 50, 70, 100):
        mugs.add_order(f"{day(-back)}T00:30:00Z", (mugs.mug, 3))
    planner("sync")
    mugs.scopes.remove("read_all_orders")
    assert "only the last 60 days" in planner("sync", "--full").err
    assert sorted(back for _, back in units(planner)) == [-101, -71, -51, -21, -6]


def test_a_page_that_fails_is_asked_for_again_and_never_taken_in_part(mugs, planner):
    mugs.add_order(moment(2), (mugs.mug, 3))
    before = stored(planner)
    for faults, told in (
        (["THROTTLED", "cut", 503, 429], "It failed 4 times, at last with: it answered 429"),
        (["ACCESS_DENIED"], "Give the app the scopes"),
        ([402], "frozen"),
    ):
        mugs.faults = faults
        assert told in planner.refusal("sync")
        assert stored(planner) == before
    mugs.faults = ["cut", "INTERNAL_SERVER_ERROR", "THROTTLED"]
    planner("sync")
    assert units(planner) == {("MUG", -2): 3}


def test_an_older_apps_token_works_and_a_wrong_key_is_not_shown(mugs, planner):
    for login in ("app:shpss_0000000000wrong", "shpat_0000000000wrong"):
        planner("source", "change", "shopify", f"shopify://{login}@{mugs.address}")
        refusal = planner.refusal("sync") + planner("source", "list").out
        assert ("does not accept the key" in refusal, "0wrong" in refusal) == (True, False)
    planner("source", "change", "shopify", f"shopify://{TOKEN}@{mugs.address}")
    assert "works" in planner("source", "test", "shopify").err
    assert "No source takes orders" in planner.refusal("order", "push", "PO-1")
