"""Offers, order days, closures and minimum values. Every item sells 10 a day."""

import random
from collections import defaultdict

import pytest
from numpy import nan

from planner.db.running import families
from tests.catalogues import ago, load_sales, run
from tests.planning.in_memory import Item, Order, each, plan

SETTINGS = {"method": "days_of_demand", "safety_days": 2}  # reorder at 120, up to 420


def item(on_hand, **more):
    return Item([10] * 28, stock={1: on_hand}, **{"supplier_id": 1} | more)


def bought(row):
    return row["order_quantity"], row["unit_cost"]


@pytest.mark.parametrize(
    ("breaks", "expected"),
    [
        ([(0.8, 500)], (500, 0.8)),  # for the same total
        ([(0.81, 500)], (400, 1)),
        ([(0.9, 100), (0.5, 700), (0.4, 1000)], (700, 0.5)),
        ([(1.2, 300)], (400, 1.2)),  # a dearer one cannot be escaped
        ([(nan, 300)], (400, 1)),
    ],
)
def test_a_quantity_rises_to_a_break_if_the_total_is_no_greater(breaks, expected):
    offers = [(1, cost, nan, nan, least) for cost, least in [*breaks, (1, nan)]]
    row = plan(A=item(20, offers=offers), lead_time_days=10, **SETTINGS)["A"]
    assert bought(row) == expected


def test_an_offer_overrides_only_what_it_states_and_only_if_it_is_the_suppliers():
    own = {"unit_cost": 3, "pack_size": 7, "min_order_quantity": 450}
    rows = plan(
        OWN=item(20, offers=[(1, nan, 10, 100, nan), (2, 1, 1, nan, nan)], **own),
        NONE=item(20, offers=[(2, 1, 1, nan, nan)], **own),
        FREE=item(
            20,
            supplier_id=0,
            offers=[(2, 2, 5, nan, nan), (3, 1, 10, nan, nan), (3, 9, 1, nan, 9999)],
        ),
        **SETTINGS,
    )
    assert [bought(row) for row in rows.values()] == [(500, 3), (455, 3), (400, 1)]
    assert each("supplier_id", rows) == {"OWN": 1, "NONE": 1, "FREE": 3}
    assert each("order_packs", rows) == {"OWN": 5, "NONE": 65, "FREE": None}


@pytest.mark.parametrize(
    ("first", "expected"), [(nan, (600, 0.9)), (1, (600, 0.9)), (50, (400, 0.9))]
)
def test_a_break_is_never_below_the_minimum_order(first, expected):
    offers = [(1, 1, 10, nan, first), (1, 0.9, 10, nan, 100), (1, 0.85, 10, nan, 900)]
    assert (
        bought(plan(A=item(20, offers=offers, min_order_quantity=600), **SETTINGS)["A"]) == expected
    )


def test_a_price_of_nil_is_no_price():
    rows = plan(
        BREAK=item(20, offers=[(1, 2, 10, nan, nan), (1, 0, 10, nan, 10_000)]),
        RIVAL=item(
            20, supplier_id=0, unit_cost=1, offers=[(1, 0, 10, nan, nan), (2, 4, 10, nan, nan)]
        ),
        ALONE=item(20, offers=[(1, 0, 10, nan, nan)]),
        COSTED=item(20, unit_cost=3, offers=[(1, 0, 10, nan, nan)]),
        **SETTINGS,
    )
    assert [bought(row) for row in rows.values()] == [(400, 2), (400, 4), (400, None), (400, 3)]


@pytest.mark.parametrize(
    ("bulk", "expected"),
    [
        ([(0.95, 40, nan, 50_000)], (1, 10, 120, 400)),  # and the levels are for its lead time
        ([(0.95, 10, nan, 350)], (2, 10, 120, 400)),
        ([(0.95, 10, 1000, nan)], (1, 10, 120, 400)),
        ([(1.20, 5, nan, nan), (0.7, 5, nan, 250)], (2, 5, 70, 350)),
        ([(0.95, 40, nan, 100)], (2, 40, 420, 700)),
        ([(0.95, 40, nan, 350)], (1, 10, 120, 400)),  # stock was not kept for so long a wait
    ],
)
def test_the_offer_is_the_cheapest_for_the_quantity_that_is_needed(bulk, expected):
    offers = [(1, 1, 10, nan, nan), *((2, *row) for row in bulk)]
    row = plan(A=item(20, supplier_id=0, offers=offers), **SETTINGS)["A"]
    names = ("supplier_id", "avg_lead_time_days", "reorder_point", "order_quantity")
    assert tuple(row[name] for name in names) == expected


@pytest.mark.parametrize(
    ("made_from", "expected", "warning"),
    [
        (100, (720, 1.6, 45), "its supplier delivers 99 in 5 days"),
        (5000, (320, 2.3, 5), None),
        (310, (309, 2.3, 5), "it needs 320, but its supplier takes longer for more than 309"),
    ],
)
def test_price_minimum_and_lead_time_are_of_one_row(made_from, expected, warning):
    offers = [(1, 2.3, 5, nan, 1), (1, 1.6 if made_from != 310 else 2.29, 45, nan, made_from)]
    quick_ones = [Order(20, placed, placed - 5) for placed in (30, 60, 90)]
    row = plan(A=item(50, offers=offers, orders=quick_ones), **SETTINGS)["A"]
    assert (*bought(row), row["avg_lead_time_days"]) == expected
    assert warning in row["warnings"] if warning else not row["warnings"]


def test_a_closure_of_years_is_stocked_for_half_of_one_or_leads_to_another_supplier():
    offers = [(1, 1, 10, nan, nan), (2, 2, 10, nan, nan)]
    shop = {"BOUND": item(0, offers=offers), "FREE": item(0, offers=offers, supplier_id=0)}
    rows = plan(**shop, closures=[(1, 3, 60_000)], **SETTINGS)
    assert each("reorder_point", rows) == {"BOUND": 120 + 1830, "FREE": 120}
    assert "closed for 59998 days, of which only 183" in rows["BOUND"]["warnings"]


def test_a_faster_supplier_is_named_only_if_it_saves_a_stockout():
    offers = [
        (1, 1, 10, nan, nan),
        (2, 1.5, 2, nan, nan),
        (3, 1.2, 5, nan, nan),
        (4, 1.1, 1, nan, nan),
    ]
    rows = plan(
        SOON=item(30, offers=offers),
        LATER=item(50, offers=offers),
        IN_TIME=item(100, offers=offers),
        COMING=item(30, offers=offers, orders=[Order(80, placed=5, due=-2)]),
        closures=[(4, 0, 20)],
        **SETTINGS,
    )
    assert list(each("faster_supplier_id", rows).values()) == [2, 3, None, None]
    assert rows["LATER"]["faster_extra_cost"] == pytest.approx(370 * 0.2)


@pytest.mark.parametrize(
    ("days", "review", "point", "wait"), [("Mon Tue", 0, 180, 0), ("Sun", 9, 210, 6)]
)
def test_order_days_set_the_review_period_unless_that_is_longer(days, review, point, wait):
    row = plan(
        A=item(0), terms=[(1, days, None)], lead_time_days=10, review_days=review, **SETTINGS
    )["A"]
    assert (row["reorder_point"], row["order_on"]) == (point, ago(-wait))


@pytest.mark.parametrize(
    ("first", "last", "added"), [(17, 20, 4), (18, 20, 0), (-9, 0, 1), (-9, -1, 0)]
)
def test_a_closure_adds_its_remaining_days_from_a_week_before_it_matters(first, last, added):
    closures = [(1, first, last), (2, 0, 99)]
    row = plan(A=item(0), closures=closures, lead_time_days=10, **SETTINGS)["A"]
    assert row["reorder_point"] == 120 + 10 * added


def test_closed_days_are_taken_out_of_past_lead_times():
    orders = [Order(1, 100, 90), Order(1, 80, 56), Order(1, 68, 51)]
    row = plan(A=item(0, orders=orders), closures=[(1, -75, -62)], **SETTINGS)["A"]
    assert (row["avg_lead_time_days"], row["max_lead_time_days"]) == (10, 10)


def test_a_minimum_that_is_out_of_reach_or_unknown_is_said():
    shop = {"A": item(20, unit_cost=1), "B": item(400, unit_cost=1), "FULL": item(420, unit_cost=1)}
    rows = plan(**shop, terms=[(1, None, 1000)], lead_time_days=10, **SETTINGS)
    assert each("action", rows) == {"A": "buy", "B": "top_up", "FULL": "ok"}
    assert "stays 580.00 short" in rows["A"]["warnings"]
    rows = plan(**shop, C=item(0), terms=[(1, None, 1000)], lead_time_days=10, **SETTINGS)
    assert rows["B"]["action"] == "ok"
    assert "some lines have no cost" in rows["A"]["warnings"]


def test_a_minimum_order_above_a_years_demand_draws_a_warning():
    rows = plan(
        A=item(0, min_order_quantity=3651), B=item(0, min_order_quantity=3650), lead_time_days=1
    )
    assert "more than a year's demand of 3650" in rows["A"]["warnings"]
    assert rows["B"]["warnings"] is None


@pytest.mark.parametrize("seed", range(3))
def test_every_order_keeps_to_all_the_rules_at_once(planner, monkeypatch, seed):
    rng, suppliers = random.Random(seed), [f"V{n}" for n in range(14)]
    skus = {
        f"S{n}": (
            rng.choice([*suppliers, None]),
            rng.uniform(0.1, 9),
            rng.choice([None, 0.5, 6]),
            rng.choice([None, 25]),
        )
        for n in range(150)
    }
    offers = [
        (sku, supplier, round(cost * 0.9**tier, 3), rng.randint(1, 20), pack, least)
        for sku in rng.sample(sorted(skus), 100)
        for supplier in dict.fromkeys([skus[sku][0] or "V0", rng.choice(suppliers)])
        for cost, pack in [(rng.uniform(0.1, 9), rng.choice([None, 12, 50]))]
        for tier, least in enumerate(sorted(rng.sample([10, 100, 200, 500], rng.randint(1, 3))))
    ]
    planner.load(
        "skus",
        "sku,supplier,unit_cost,pack_size,min_order_quantity",
        [(sku, *row) for sku, row in skus.items()],
    )
    planner.load(
        "offers", "sku,supplier,unit_cost,lead_time_days,pack_size,min_order_quantity", offers
    )
    planner.load(
        "suppliers",
        "supplier,min_order_value,order_days",
        [(name, "", rng.choice(["", "Mon Thu", "Fri"])) for name in suppliers],
    )
    planner.load(
        "closures",
        "supplier,start_date,end_date",
        [(name, ago(-rng.randint(0, 20)), ago(-25)) for name in suppliers[:5]],
    )
    load_sales(planner, **{sku: [rng.randint(0, 9) for _ in range(40)] for sku in skus})
    planner.load("stock", "sku,date,on_hand", [(sku, ago(1), rng.randint(0, 400)) for sku in skus])
    minimums = dict.fromkeys(suppliers, 1)
    for row in run(planner).values():
        if row["supplier"]:
            share = [0.5, 1.05, 1.3, 99][suppliers.index(row["supplier"]) % 4]
            minimums[row["supplier"]] += round(share * row["order_quantity"] * row["unit_cost"])
    planner.load("suppliers", "supplier,min_order_value", minimums.items())
    rows = run(planner)
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 10_000)
    assert run(planner) == rows

    by_supplier = defaultdict(list)
    for sku, row in rows.items():
        if quantity := row["order_quantity"]:
            own = [offer for offer in offers if offer[:2] == (sku, row["supplier"])]
            _, cost, pack, least = skus[sku]
            pack, least = (own[0][4] or pack, own[0][5]) if own else (pack, least)
            assert (quantity / (pack or 1)).is_integer()
            assert quantity >= (least or 0)
            is_short = quantity < row["order_up_to"] - row["inventory_position"]
            assert is_short == ("takes longer for more" in (row["warnings"] or ""))
            if own:
                assert row["avg_lead_time_days"] == [o[3] for o in own if o[5] <= quantity][-1]
            assert row["unit_cost"] == [cost, *(o[2] for o in own if o[5] <= quantity)][-1]
            by_supplier[row["supplier"]].append(row)
    listed, outcomes = planner("buy-list").out, set()
    for supplier in by_supplier.keys() - {None}:
        lines = by_supplier[supplier]
        values = [(row["action"], row["order_quantity"] * row["unit_cost"]) for row in lines]
        short = minimums[supplier] - sum(value for _, value in values)
        says_so = any("short of the supplier's" in (row["warnings"] or "") for row in lines)
        [heading] = [line for line in listed.splitlines() if line.startswith(f"{supplier}: ")]
        assert says_so == ("short of the minimum" in heading) == (short > 0)
        added = [value for action, value in values if action == "top_up"]
        assert len(added) < len(lines)
        assert not added or short + max(added) > 0, "one of them at least was needed"
        outcomes.add((says_so, bool(added)))
    assert outcomes >= {(True, True), (False, True), (False, False)}
    assert {alert["kind"] for alert in planner.sql("SELECT kind FROM reorder_alerts")} == {"buy"}
