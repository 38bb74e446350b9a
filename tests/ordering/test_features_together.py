"""The alerts that follow a change at once are those that a run then finds, whatever is linked."""

import random

import numpy as np
import pytest

from planner.planning.arrays import as_date
from planner.planning.periods import WEEK
from planner.use_cases.ordering.revise_alerts import revise_alerts
from tests.catalogues import AS_OF, ago
from tests.planning.businesses import ROUTES, draw

ALERTS = """
    SELECT sku, location, kind, supplier, on_hand, inventory_position, reorder_point,
        order_quantity, po, due_date, late_quantity
    FROM reorder_alerts WHERE state <> 'resolved'
"""
ADVICE = "SELECT po, sku, location, advice, quantity FROM order_advice ORDER BY 1, 2, 3, 4"


def cell(value):
    return "" if value is None or value != value else value


def order(po, sku, place, rng):
    source = (ROUTES[place][0], None) if place in ROUTES else (None, 1)
    due, quantity = ago(rng.choice([2, -2, -50])), rng.choice([6, 60, 900])
    return po, sku, place, *source, ago(3), due, quantity, rng.choice(["Released", "Open"])


def lots(item):
    dated = [(ago(-day), units) for day, units in item.lots]
    return [*dated, (None, item.stock[1] - sum(units for _, units in dated))]


def load(planner, business, rng):
    """With an order or a transfer for every third item."""
    items, web = {tuple(name.split("@")): it for name, it in business.items.items()}, business.web
    skus = {sku: it for (sku, _), it in items.items()}

    def put(kind, header, rows):
        if rows := [[*map(cell, row)] for row in rows]:
            planner.load(kind, header, rows)

    terms = "unit_cost,pack_size,min_order_quantity"
    own = [
        (sku, it.supplier_id or None, 2, it.pack_size, it.min_order_quantity)
        for sku, it in skus.items()
    ]
    put("skus", f"sku,supplier,{terms}", own)
    put(
        "skus",
        "sku,replaced_by,conversion_factor",
        ((old, *new) for old, new in web.successors.items()),
    )
    offers = ((sku, *offer) for sku, it in skus.items() for offer in it.offers)
    put("offers", "sku,supplier,unit_cost,lead_time_days,pack_size,min_order_quantity", offers)
    kits = ((kit, *part) for kit, parts in web.kits.items() for part in parts.items())
    put("kits", "kit,component,quantity", kits)
    put(
        "locations", "location,supplied_from,transit_days", ((to, *by) for to, by in ROUTES.items())
    )
    put(
        "stock",
        "sku,location,date,expiry_date,on_hand",
        ((*key, ago(1), *lot) for key, it in items.items() if it.stock for lot in lots(it)),
    )
    promised = [(*key, *order) for key, it in items.items() for order in it.promised]
    put(
        "customer_orders",
        "order_number,sku,location,due_date,quantity",
        ((f"S{n}", *key, ago(-day), units) for n, (*key, day, units) in enumerate(promised)),
    )
    lives = (
        (sku, it.shelf_life_days, it.last_day and ago(-it.last_day), *it.like)
        for sku, it in skus.items()
    )
    put("skus", "sku,shelf_life_days,active_until,planned_like,like_factor", lives)
    events = [
        (e.name, e.sku, e.location, ago(-e.first), ago(1 - e.first - e.days), e.factor)
        for e in business.events
    ]
    put("events", "name,sku,location,start_date,end_date,factor", events)
    orders = [order(f"P{n}", *key, rng) for n, key in enumerate(rng.sample(list(items), 12))]
    put(
        "orders",
        "po,sku,location,from_location,supplier,order_date,due_date,quantity,status",
        orders,
    )
    for period in {it.period for it in items.values() if it.sales}:
        rows = [
            (*key, as_date(on), sold)
            for key, it in items.items()
            for on, sold in (it.rows() if it.period == period else ())
        ]
        name = "week" if period == WEEK else "day"
        planner.load("demand", "sku,location,date,quantity", rows, "--period", name)
    planner("policy", "set", *(f"{key}={value}" for key, value in business.settings.items()))


def run(planner):
    planner("run", "--as-of", AS_OF)


def alerts(planner):
    return {(row["sku"], row["location"], row["kind"]): row for row in planner.sql(ALERTS)}


def differences(one, other):
    """Of two sets of alerts, by field."""
    return {
        (*key, name): pair
        for key in one | other
        for name in one.get(key) or other[key]
        if len(set(pair := (one.get(key, {}).get(name), other.get(key, {}).get(name)))) > 1
    }


@pytest.mark.parametrize("seed", range(4))
def test_revising_what_has_not_changed_changes_nothing(planner, database, seed):
    load(planner, draw(seed) if seed % 2 else draw(seed).with_dates(seed), random.Random(seed))
    run(planner)
    before, advice = alerts(planner), planner.sql(ADVICE)
    with database.transaction() as connection:
        every = [row["id"] for row in planner.sql("SELECT id FROM items")]
        revise_alerts(connection, AS_OF, every, "test", "nothing")
    assert differences(before, alerts(planner)) == {}
    assert planner.sql(ADVICE) == advice
    assert {kind for _, _, kind in before} >= {"transfer", "expedite"}


@pytest.mark.parametrize("seed", range(30, 34))
def test_the_next_run_confirms_the_alerts_that_followed_the_changes(planner, seed):
    rng = random.Random(seed)
    # With a lead time that no receipt changes, the levels stay as they are.
    business = draw(seed, method="days_of_demand", lead_time_days=6)
    load(planner, business.with_dates(seed) if seed % 2 else business, rng)
    run(planner)
    before = alerts(planner)
    for line in planner.sql("SELECT po, sku, open_quantity FROM order_lines ORDER BY po"):
        less = f"--set={line['sku']}={np.ceil(line['open_quantity'] / 3)}"
        commands = [
            ("cancel",),
            ("change", less),
            ("change", f"--due={ago(-20)}"),
            ("receive", less, f"--date={AS_OF}"),
        ]
        verb, *flags = rng.choice(commands)
        planner("order", verb, line["po"], *flags)
    followed = alerts(planner)
    run(planner)
    assert before != followed
    assert differences(followed, alerts(planner)) == {}
