"""Replaced SKUs, kits, and locations that another supplies."""

import random
import re
from collections import Counter

import pytest

from planner.db.running import families
from tests.catalogues import AS_OF, ago, load_sales, run, sales

SETTINGS = ("method=days_of_demand", "safety_days=2", "lead_time_days=10")
EVENT = "name,sku,location,start_date,end_date,factor"


def load_at(planner, **series):
    """Keywords are SKU_location."""
    rows = [
        (*name.split("_"), day, units)
        for name, quantities in series.items()
        for _, day, units in sales(name, quantities)
    ]
    planner.load("demand", "sku,location,date,quantity", rows)


def count(planner, days_ago=1, **stock):
    rows = [(*f"{name}_main".split("_")[:2], ago(days_ago), units) for name, units in stock.items()]
    planner.load("stock", "sku,location,date,on_hand", rows)


def supply(planner, **sources):
    planner.load(
        "locations", "location,supplied_from,transit_days", [(*pair, 2) for pair in sources.items()]
    )


def test_a_kit_in_a_shop_holds_a_kit_that_holds_a_replaced_part(planner):
    planner.load(
        "kits", "kit,component,quantity", [("BOX", "SET", 2), ("SET", "OLD", 3), ("BOX", "OLD", 1)]
    )
    planner.load("skus", "sku,replaced_by,active", [("OLD", "MID", "no"), ("MID", "NEW", "")])
    supply(planner, shop="region", region="hub")
    load_at(planner, BOX_shop=[1] * 28, NEW_hub=[3] * 28)
    count(planner, BOX_shop=2, OLD_shop=1, NEW_region=5, NEW_hub=50)
    rows = run(planner, *SETTINGS)
    shop, region, hub = (rows[f"NEW@{place}"] for place in ("shop", "region", "hub"))
    assert [row["avg_daily_demand"] for row in (shop, region, hub)] == [7, 7, 10]
    assert (shop["on_hand"], shop["inventory_position"], shop["reorder_point"]) == (0, 15, 28)
    assert (shop["action"], shop["order_quantity"], shop["from_location"]) == (
        "transfer",
        5,
        "region",
    )
    assert (region["downstream_position"], region["order_quantity"]) == (-13, 50)
    assert (hub["downstream_position"], hub["action"]) == (5 - 13 - 28, "buy")
    assert (rows["BOX@shop"]["action"], rows["BOX@shop"]["reorder_point"]) == ("kit", 0)
    assert "NEW" not in rows
    said = planner("explain", "NEW", "--location", "hub").out
    assert re.search(r"BOX at shop .* a day \(70%\)", said)
    assert "2 of SET" in planner("explain", "BOX", "--location", "shop").out


def test_kits_that_sell_after_a_count_use_their_own_stock_and_then_the_parts(planner):
    planner.load("kits", "kit,component,quantity", [("STOCKED", "A", 2), ("MADE", "B", 2)])
    load_sales(planner, STOCKED=[5] * 28, MADE=[5] * 28)
    count(planner, days_ago=4, STOCKED=11, A=100, B=100)
    rows = run(planner, *SETTINGS)
    assert (rows["A"]["inventory_position"], rows["B"]["inventory_position"]) == (92, 70)


def test_an_empty_shelf_is_no_fall_in_what_others_inherit(planner):
    planner.load("skus", "sku,replaced_by", [("OLD", "NEW")])
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 1)])
    supply(planner, north="hub", south="hub")
    load_at(planner, A_north=[10] * 20 + [0] * 8, A_south=[5] * 28, KIT_main=[4, 0] * 14)
    load_at(planner, OLD_main=[10] * 14 + [0] * 14, NEW_main=[10] * 10)
    count(planner, days_ago=9, A_north=0, A_hub=0)
    count(planner, days_ago=15, OLD=0)
    count(planner, days_ago=27, KIT=0, NEW=0)
    rows = run(planner, *SETTINGS)
    assert [rows[item]["avg_daily_demand"] for item in ("A@hub", "NEW", "PART")] == [15, 10, 2]
    assert (rows["A@hub"]["demand_days"], rows["NEW"]["demand_days"]) == (28, 24)


def test_events_and_forecasts_pass_on_for_their_own_share(planner):
    supply(planner, north="hub", south="hub")
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 2)])
    load_at(planner, A_north=[10] * 23 + [30] * 5, A_south=[5] * 28, PART_hub=[1] * 28)
    events = [("Past", "A", "north", ago(5), ago(1), 3), ("Shut", "", "hub", ago(0), ago(-9), 0)]
    planner.load("events", EVENT, [*events, ("Sale", "A", "south", ago(0), ago(-4), 3)])
    planner.load(
        "forecasts",
        "sku,location,date,quantity",
        [("KIT", "north", AS_OF, 7), ("A", "north", ago(-9), 0)],
    )
    rows = run(planner, *SETTINGS)
    assert rows["A@hub"]["avg_daily_demand"] == pytest.approx(15)
    assert rows["A@hub"]["lead_time_demand"] == pytest.approx(150 + 50 - 10)
    assert rows["PART@hub"]["lead_time_demand"] == 14


def test_weekly_totals_of_a_kit_join_the_daily_sales_of_its_part(planner):
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 2)])
    planner.load(
        "demand",
        "sku,date,quantity",
        [("KIT", ago(7 * n + 2), 7) for n in range(1, 13)],
        "--period",
        "week",
    )
    load_sales(planner, PART=[3] * 86)
    assert run(planner, *SETTINGS)["PART"]["avg_daily_demand"] == 5


def test_a_part_that_is_stocked_elsewhere_than_its_kit_sells_is_joined(planner):
    planner.load("kits", "kit,component,quantity", [("KIT", "PART", 2)])
    load_sales(planner, KIT=[5] * 28)
    count(planner, PART_store=20)
    row = run(planner, *SETTINGS)["PART"]
    assert (row["joined_locations"], row["order_quantity"]) == ("store", 400)


def test_a_hub_needs_less_safety_stock_and_less_again_together_with_its_shops(planner):
    rng, shops = random.Random(0), [f"s{n}" for n in range(9)]
    supply(planner, **dict.fromkeys(shops, "hub"))
    load_at(planner, **{f"A_{shop}": rng.choices(range(20), k=200) for shop in shops})
    together = run(planner, "lead_time_days=30")
    assert "the rest of its safety stock" in planner("explain", "A", "--location", "hub").out
    planner("policy", "set", "--location", "hub", "service_level=0.95")
    alone = run(planner)
    planner("remove", "locations", "--all")
    apart = sum(row["safety_stock"] for row in run(planner).values())
    assert 0 < together["A@hub"]["safety_stock"] < alone["A@hub"]["safety_stock"] < 0.5 * apart
    assert together["A@s0"]["safety_stock"] > alone["A@s0"]["safety_stock"]
    totals = [sum(row["safety_stock"] for row in rows.values()) for rows in (together, alone)]
    assert totals[0] < totals[1]


def test_a_circle_is_refused_in_a_file_and_draws_a_warning_if_written_by_sql(planner):
    planner.load("kits", "kit,component,quantity", [("KIT", "A", 1)])
    path = planner.write("skus.csv", "sku,replaced_by", [("A", "kit")])
    assert "A is replaced by KIT; KIT holds A" in planner.refusal("import", "skus", path)
    path = planner.write(
        "places.csv", "location,supplied_from,transit_days", [("x", "y", 1), ("y", "x", 1)]
    )
    assert "x is supplied from y; y is supplied from x" in planner.refusal(
        "import", "locations", path
    )
    planner.sql("UPDATE skus SET replaced_by_id = sku_id('KIT') WHERE sku = 'A'")
    planner.sql("INSERT INTO supply_routes VALUES (location_id('x'), location_id('x'), 1)")
    load_at(planner, A_main=[1] * 28, B_x=[1] * 28)
    planner.load("skus", "sku,replaced_by", [("C", "D")])
    rows = run(planner, *SETTINGS)
    assert all("in a circle" in rows[item]["warnings"] for item in ("A", "KIT", "B@x"))
    assert rows["A"]["reorder_point"] == rows["B@x"]["reorder_point"] == 12
    planner("remove", "replacements", "sku=A")
    assert run(planner)["KIT"]["action"] == "kit"


@pytest.mark.parametrize("seed", range(3))
def test_in_random_trees_and_kits_every_unit_counts_once(planner, monkeypatch, seed):
    rng, places = random.Random(seed), [f"L{n}" for n in range(7)]
    sources = {place: rng.choice(places[:n]) for n, place in enumerate(places) if n > 1}
    links, successors = {}, []
    skus = [f"{family}{n}" for family in "ABCDEFGH" for n in range(6)]
    for sku in skus:
        later = [other for other in skus if other[0] == sku[0] and other > sku]
        if later and rng.random() < 0.25:
            successors.append((sku, rng.choice(later)))
            links[sku] = {successors[-1][1]: 1}
        elif later and rng.random() < 0.4:
            links[sku] = {part: rng.randint(1, 3) for part in rng.choices(later, k=2)}
    kits = [(kit, *part) for kit in links.keys() - dict(successors) for part in links[kit].items()]
    planner.load("skus", "sku,replaced_by", successors)
    planner.load("kits", "kit,component,quantity", kits)
    supply(planner, **sources)
    everywhere = [(sku, place) for sku in skus for place in places]
    sold = {item: rng.choices(range(1, 9), k=35) for item in rng.sample(everywhere, 150)}
    stock = {item: rng.choice([0, 3, 20, 400]) + 1 for item in everywhere}
    load_at(planner, **{"_".join(item): series for item, series in sold.items()})
    count(planner, **{"_".join(item): units for item, units in stock.items()})
    rows = run(planner, "lead_time_days=10")

    def parts(sku, units, links=links):
        if sku not in links:
            return Counter({sku: units})
        return sum((parts(part, units * n, links) for part, n in links[sku].items()), Counter())

    demand, held, loose, sent = Counter(), Counter(), Counter(), Counter()
    renamed = {old: {new: 1} for old, new in successors}
    for sku, place in everywhere:
        loose.update({(new, place): n for new, n in parts(sku, stock[sku, place], renamed).items()})
        held.update({(part, place): n for part, n in parts(sku, stock[sku, place]).items()})
        for part, units in parts(sku, sum(sold.get((sku, place), [])) / 35).items():
            at = place
            while at:
                demand[part, at], at = demand[part, at] + units, sources.get(at)
    for row in rows.values():
        item = row["sku"], row["location"]
        sent[row["sku"], row["from_location"]] += row["order_quantity"] * (item[1] in sources)
        if row["sku"] in links:
            assert row["safety_stock"] == 0
            assert row["action"] == "transfer" or row["order_quantity"] == 0
            continue
        assert row["avg_daily_demand"] == pytest.approx(demand[item])
        own_position = row["inventory_position"] - (row["downstream_position"] or 0)
        assert loose[item] <= round(own_position, 6) <= held[item]
        assert row["action"] in (
            ("transfer", "waiting", "ok") if item[1] in sources else ("buy", "ok")
        )
    assert all(units <= stock[item] for item, units in sent.items() if units)
    assert any(units == stock.get(item) for item, units in sent.items()), "some stock is scarce"

    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 1)
    planner("run", "--as-of", AS_OF, *(("--workers", 2) if seed == 0 else ()))
    assert planner.plan() == rows
