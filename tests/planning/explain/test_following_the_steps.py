"""Every step that is shown can be redone from what is shown, and the last ones give the plan."""

import random
from dataclasses import replace
from functools import partial
from typing import get_type_hints

import pytest

from planner.db.results.one_item import plans_of
from planner.planning.explain import workings
from planner.planning.explain.stored import ItemPlan
from planner.planning.settings.definitions import KEYS
from planner.planning.settings.methods import METHODS
from tests.catalogues import ago, load_sales, run
from tests.ordering.test_features_together import load
from tests.planning.businesses import draw
from tests.planning.explain.reader import NAME, SUM, calculate, number, operands, read

SEEDS = (0, 3, 5)
POLICIES = (
    {"order_cost": 40},
    {"max_level": 300, "min_level": 100},
    {"rounding": 0.5, "order_cover_days": 0},
    {"service_measure": "least_cost", "stockout_cost": 3, "order_cover_days": 0},
    {"service_measure": "least_cost", "stockout_cost": 0.5},
    {"service_measure": "fill_rate", "lead_time_days": 9.5},
    {"excess_days": 30},
)
NEEDED = {"min_max": {"min_level": 90}, "fixed": {"safety_stock": 25}}
IN_THE_PLAN = {
    "d": "expected_daily_demand",
    "lead time demand": "lead_time_demand",
    "safety stock": "safety_stock",
    "reorder point": "reorder_point",
    "order up to": "order_up_to",
    "inventory position": "inventory_position",
    "order quantity": "order_quantity",
}
ALWAYS_WORKED_OUT = {*IN_THE_PLAN, "P", "raw safety stock", "downstream position"} - {
    "d",
    "order quantity",
}
STORED = """
    SELECT sku || '@' || location AS name, item_plans.* FROM item_plans
    JOIN item_codes USING (item_id) WHERE run_id = (SELECT max(id) FROM run_log)
"""


def mixed(planner, seed):
    """A business in which each item has a method and a policy of its own."""
    rng, business = random.Random(seed), draw(seed)
    if seed % 2:
        business = business.with_dates(seed)
    if seed % 3 == 0:  # so that some hubs expect the same on every day
        business = replace(business, events=[])
    load(planner, business, rng)
    planner.load("suppliers", "supplier,order_days", [(1, rng.choice(["Mon Thu", "Wed"]))])
    closures = [(1, ago(-first), ago(-last)) for _, first, last in business.closures]
    planner.load("closures", "supplier,start_date,end_date", closures)
    items = [name.split("@") for name in business.items]
    peaks = [(*codes, ago(-rng.randrange(30)), 200) for codes in rng.sample(items, 3)]
    planner.load("forecasts", "sku,location,date,quantity", peaks, "--period", "day")

    policies = []
    for sku, location in items:
        method = rng.choice([*METHODS, "auto", "auto"])
        settings = {"method": method} | rng.choice(POLICIES) | NEEDED.get(method, {})
        policies.append([sku, location, *map(settings.get, KEYS)])
    planner.load("policies", ",".join(["sku", "location", *KEYS]), policies)
    run(planner)


def special_orders(planner):
    """Each item sells 10 a day and has none, and something changes what it would order."""
    names = ("BREAK", "PACKS", "SLOWER", "FRESH", "BRIEF", "PEAKS", "OWED")
    load_sales(planner, **{sku: [10] * 28 for sku in names})
    planner.load("stock", "sku,date,on_hand", [(sku, ago(1), 0) for sku in names])
    lives = [("FRESH", 12, 20), ("BRIEF", 100, 3)]
    planner.load("skus", "sku,pack_size,shelf_life_days", lives)
    offers = [
        ("BREAK", "Acme", 2, 14, 6, 1),
        ("BREAK", "Acme", 1.5, 14, 25, 600),
        ("PACKS", "Acme", 2, 14, 6, 1),
        ("PACKS", "Acme", 1.9, 14, 50, 300),
        ("SLOWER", "Acme", 2, 14, 10, 1),
        ("SLOWER", "Acme", 3, 90, 10, 400),
    ]
    header = "sku,supplier,unit_cost,lead_time_days,pack_size,min_order_quantity"
    planner.load("offers", header, offers)
    owed = [(f"S{day}", "OWED", ago(-day), units) for day, units in ((3, 500), (9, 300), (99, 700))]
    planner.load("customer_orders", "order_number,sku,due_date,quantity", owed)
    peaks = [("PEAKS", ago(-day), 200) for day in (5, 14)]  # the second just after P
    planner.load("forecasts", "sku,date,quantity", peaks, "--period", "day")
    planner.load("skus", "sku,unit_cost", [("PEAKS", 2)])
    planner("policy", "set", "--sku", "PEAKS", "order_cost=40")
    run(planner, "method=days_of_demand")


def explained(planner):
    """The pages and the stored rows, each by SKU@location."""
    rows = {row["name"]: row for row in planner.sql(STORED)}
    skus = sorted({name.split("@")[0] for name in rows})
    return read("".join(planner("explain", sku).out for sku in skus)), rows


@pytest.fixture(scope="module")
def businesses(new_planner):
    found = []
    for set_up in (*(partial(mixed, seed=seed) for seed in SEEDS), special_orders):
        with new_planner() as planner:
            set_up(planner)
            found.append(explained(planner))
    return found


def follow(name, pages):
    """Redo each step of a page. Return the labels of those steps."""
    page = pages[name]
    known, above, redone = page.settings(), [], set()
    rounding = known.get("rounding", 1)
    for line in page.lines:
        if line.sides:
            _check_operands(line, known, above, _page_named_by(line, name, pages))
            numbers = line.sides[1:] or [line.result]
            # Where a sum is given before it is rounded, that is the one to round.
            if len(numbers) == 2:
                terms, unrounded = (side.removeprefix("up") for side in numbers)
                assert calculate(terms, None, rounding) == _about(unrounded.strip("()")), line
            assert calculate(numbers[-1], None, rounding) == _about(line.result), (name, line)
            redone.add(line.name)
        if line.result:
            known[line.name] = number(line.result)
            above.append(line)
    return redone


def _about(shown):
    """Operands are rounded too: quantities to two decimals, and rates to four digits or more."""
    is_a_rate = len(shown.partition(".")[2]) > 3
    return pytest.approx(number(shown), rel=2e-4, abs=0.005 if is_a_rate else 0.025)


def _check_operands(line, known, above, other_page):
    """Each number of a step is the one that its name has above, or on the other item's page."""
    formula, numbers = line.sides[0], operands([*line.sides, line.result][1])
    if formula == SUM:
        assert numbers == [each.result for each in above[-len(numbers) :]], line
        return
    for name, shown in zip(operands(formula), numbers, strict=True):
        if name in ("in each", "its sales", "its demand in P days"):
            continue  # these are first given here
        if name.startswith("its "):
            value = other_page.figures()[name.removeprefix("its ")]
        else:
            value = known[name] if NAME.fullmatch(name) else number(name)
        assert number(shown) == pytest.approx(value, abs=0.006), (name, line)


def _page_named_by(line, name, pages):
    sku, location = name.split("@")
    other = f"{sku}@{line.label[3:]}" if line.label[:3] == "at " else f"{line.label}@{location}"
    return pages.get(other)


@pytest.mark.parametrize("which", range(len(SEEDS) + 1))
def test_each_step_follows_from_the_figures_above_it_and_they_end_at_the_plan(businesses, which):
    pages, rows = businesses[which]
    assert pages.keys() == rows.keys()
    for name, row in rows.items():
        redone, figures = follow(name, pages), pages[name].figures()
        if not row["role"]:
            assert ALWAYS_WORKED_OUT & figures.keys() <= redone, name
        for label, column in IN_THE_PLAN.items():
            if row[column]:
                assert figures[label] == pytest.approx(row[column], abs=0.006), (name, label)
        unexplained = {"other linked stock", "other locations"}
        assert not unexplained & figures.keys(), name


def test_what_is_bought_is_worked_out_up_to_where_an_offer_changes_it(businesses):
    for pages, rows in businesses:
        for name, row in rows.items():
            if row["action"] == "buy" and not name.startswith("SLOWER"):
                label = "needed" if row["unbroken_quantity"] else "order quantity"
                assert label in follow(name, pages), name
                needed = row["unbroken_quantity"] or row["order_quantity"]
                assert pages[name].figures()[label] == pytest.approx(needed)
    pages, _ = businesses[-1]
    at_the_break, cut_short = pages["BREAK@main"].figures(), pages["SLOWER@main"].figures()
    assert (at_the_break["cost of that"], at_the_break["cost of the order"]) == (510 * 2, 600 * 1.5)
    assert "promised" in follow("OWED@main", pages)
    assert pages["OWED@main"].figures()["promised"] == 500 + 300
    assert (cut_short["needed"], cut_short["order quantity"]) == (510, 390)


def test_the_businesses_have_every_method_and_every_kind_of_step(businesses):
    methods = {row["method"] for _, rows in businesses for row in rows.values()}
    assert methods == set(METHODS) - {"auto"}
    lines = [line for pages, _ in businesses for page in pages.values() for line in page.lines]
    used = {name for line in lines if line.sides for name in operands(line.sides[0])}
    assert used >= {
        *("its reorder point", "its demand in P days", "downstream position", "sent otherwise"),
        *("in each", "kits that count", "under old codes", "covered by kits", "promised"),
        *("expiring", "most that sells", "pack size", "minimum order", "price break"),
        *("order gap", "closed days", "floor", "max level", "order cost", "surplus days"),
        *("own sales", "usual", "may keep", "brought forward", "steady demand"),
    }
    assert {"totals", "event 1", "your forecast", "planned like"} <= {line.label for line in lines}


def test_a_hubs_page_has_a_line_for_each_shop_and_lumps_the_last_of_very_many(planner, monkeypatch):
    shops = {"east": (10, 0), "north": (20, 500), "south": (5, 40), "west": (1, None)}
    routes = [(shop, "hub", 2) for shop in shops]
    planner.load("locations", "location,supplied_from,transit_days", routes)
    for shop, (daily, _) in shops.items():
        load_sales(planner, "--location", shop, A=[daily] * 28)
    counts = [("A", shop, ago(1), units) for shop, (_, units) in shops.items() if units is not None]
    planner.load("stock", "sku,location,date,on_hand", [*counts, ("A", "hub", ago(1), 100)])
    run(planner, "method=days_of_demand", "safety_days=3")

    # Each shop reorders at 5 days of sales, and the hub's own days to cover are 14.
    said = " ".join(planner("explain", "A", "--location", "hub").out.split())
    assert "together (d) the sum of these = 20 + 10 + 5 + 1 = 36 a day" in said
    assert "at east its inventory position - its reorder point = 0 - 50 = -50" in said
    assert "= min(500 - 100, 280) = 280" in said
    assert "at west 0, as it has no stock figure" in said
    assert "the sum of these = -50 + 280 + 15 + 0 = 245" in said
    assert "= 100 - 0 + 0 + 245 = 345" in said
    monkeypatch.setattr(workings, "MOST_NAMED", 2)
    pages = read(planner("explain", "A").out)
    assert pages["A@hub"].figures()["2 others"] == 15
    assert "downstream position" in follow("A@hub", pages)


def test_a_figure_just_above_a_whole_number_is_not_shown_as_that_number(planner, database):
    load_sales(planner, A=[10] * 28)
    run(planner, "method=fixed", "safety_stock=0.0004", "order_cover_days=30.00002")
    said = " ".join(planner("explain", "A").out.split())
    assert "= up(140 + 0.0004) = up(140.0004) = 141" in said
    assert "= 141 + up(300.0002) = 442" in said
    for words in ("stock must last this long", "up() rounds up", "usual size of one order"):
        assert words in said
    assert "AX A is for the items that sell most by value" in said
    with database.snapshot() as connection:
        assert get_type_hints(ItemPlan).keys() <= plans_of(connection, "A", None)[0].keys()
