"""What must hold however hubs, kits, successors, events, forecasts, offers and closures mix."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests.planning.businesses import PLACES, SKUS, Business, draw
from tests.planning.in_memory import Event, Web

SEEDS = range(12)
LEVELS = ("expected_daily_demand", "safety_stock", "reorder_point", "order_up_to")


def weeks(row):
    usual = row.get("usual_daily_demand")
    usual = row["expected_daily_demand"] if usual is None else usual
    return np.array(row.get("weeks") or [7 * usual] * 53)


def figures(row, names=(*LEVELS, "inventory_position", "order_quantity")):
    return [row[name] for name in names]


@pytest.mark.parametrize("seed", SEEDS)
def test_linked_demand_is_the_sum_of_what_each_source_would_expect_alone(seed):
    business = draw(seed, successors=False, method="days_of_demand")
    alone, expected = replace(business, web=Web()).plan(), defaultdict(float)
    for name, row in alone.items():
        for target, units in business.paths_from(name).items():
            expected[target] = expected[target] + units * weeks(row)
    for name, row in business.plan().items():
        assert weeks(row) == pytest.approx(expected[name], abs=0.01), name


@pytest.mark.parametrize("seed", SEEDS)
def test_an_item_with_no_demand_of_its_own_expects_just_that_of_the_items_next_to_it(seed):
    business = draw(seed)
    rows, expected = business.plan(), defaultdict(float)
    for name, row in rows.items():
        sku, place = name.split("@")
        steps = {f"{other}@{place}": units for other, units in business.web.links_of(sku).items()}
        if not steps and place in business.web.routes:
            steps = {f"{sku}@{business.web.routes[place][0]}": 1}
        for target, units in steps.items():
            expected[target] = expected[target] + units * weeks(row)
    idle = [
        name
        for name in expected
        if not (business.items[name].sales or business.items[name].forecast)
    ]
    assert idle
    for name in idle:
        assert weeks(rows[name]) == pytest.approx(expected[name], abs=0.01), name
    for name, units in expected.items():
        assert (weeks(rows[name]) >= units - 0.01).all(), name


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_a_sku_through_a_successor_changes_no_quantity(seed):
    business = draw(seed, weekly=False, method=["days_of_demand", "normal_lead_time"][seed % 2])
    old = [sku for sku in SKUS if sku not in business.web.successors][seed % 3 - 2]
    before, after = business.plan(), business.renamed(old, "Z").plan()
    for name, row in before.items():
        if not name.startswith(f"{old}@"):
            assert figures(after[name]) == pytest.approx(figures(row)), name
            continue
        new = after[name.replace(old, "Z", 1)]
        assert figures(new, LEVELS) == pytest.approx(figures(row, LEVELS)), name
        assert after[name]["order_quantity"] + new["order_quantity"] == row["order_quantity"], name


@pytest.mark.parametrize("seed", SEEDS)
def test_an_event_with_a_factor_of_one_changes_nothing(seed):
    business = draw(seed)
    scopes = [{}, {"sku": SKUS[seed % 7]}, {"location": PLACES[seed % 5]}]
    idle = [Event(f"idle {n}", -20 + 9 * n, 30, 1, **scope) for n, scope in enumerate(scopes)]
    before, after = business.plan(), replace(business, events=business.events + idle).plan()
    for name, row in before.items():
        assert figures(after[name]) == pytest.approx(figures(row)), name
        assert after[name]["action"] == row["action"]


def test_no_line_is_under_its_minimum_or_off_its_pack():
    bought = [
        (business.items[name], row)
        for business in map(draw, SEEDS)
        for name, row in business.plan().items()
        if row["action"] == "buy"
    ]
    assert len(bought) > 20
    for item, row in bought:
        quantity = row["order_quantity"]
        own = [terms[-2:] for terms in item.offers if terms[0] == row["supplier_id"]]
        assert any(
            not quantity < minimum and not quantity % pack > 0
            for pack, minimum in own or [(item.pack_size, item.min_order_quantity)]
        )
        assert row["inventory_position"] + quantity >= row["order_up_to"] - 1e-6


def sent_from_each(business: Business):
    sent = Counter()
    for name, row in business.plan().items():
        if row["action"] == "transfer":
            sku, place = name.split("@")
            sent[f"{sku}@{business.web.routes[place][0]}"] += row["order_quantity"]
    return sent


def test_no_source_sends_more_than_it_has():
    emptied = set()
    for business in map(draw, SEEDS):
        for name, units in sent_from_each(business).items():
            assert units <= business.items[name].stock[1], name
            if units == business.items[name].stock[1]:
                sku = name.split("@")[0]
                emptied.add((sku in business.web.successors, sku in business.web.kits))
    assert len(emptied) == 3, "old codes, kits and plain SKUs are all scarce somewhere"
