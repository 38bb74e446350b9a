"""Random files of every kind, imported and undone."""

import random
from datetime import date, timedelta

import pytest

from planner.importing.kinds import KINDS
from planner.importing.options import ONLY_FOR
from tests.journal.stored import everything

FIRST_DAY, FAR_AHEAD = date(2026, 1, 5), date(2126, 1, 5)


def random_file(rng, kind):
    """A header, rows and flags. The codes are few, so that files keep meeting each other's rows."""

    def one_of(*values):
        return lambda: rng.choice(values)

    def day(start=0, days=4):  # they straddle two blocks of the journal's days
        return lambda: FIRST_DAY + timedelta(start + rng.randrange(days))

    sku, location = one_of("A", "B", "C", "D", "E"), one_of("main", "north", "south")
    supplier, units = one_of("Acme", "Bolt", "Cog"), one_of(1, 2.5, 0.1, 7, 1 / 3)
    sometimes, on_a_day = one_of("", "", 3, 12), {"sku": sku, "location": location}
    on_a_day["date"] = one_of(*(FIRST_DAY + timedelta(later) for later in (0, 1, 2, 65, 66)))
    sold = on_a_day | {"quantity": units}
    orders = {"po": one_of("P1", "P2"), "sku": sku, "order_date": day(0, 1), "due_date": day(9)}
    promised = {"order_number": one_of("S1", "S2"), "sku": sku, "due_date": day(9, 2)}
    promised["quantity"] = units
    columns, flags, key = rng.choice(
        {
            "skus": [
                (
                    {"sku": sku, "name": one_of("", "Nut", 'A "b"\\'), "supplier": supplier}
                    | {"unit_cost": units, "category": one_of("", "x"), "active": one_of("y", "n")},
                    [],
                    1,
                ),
                ({"sku": one_of("A", "B"), "replaced_by": one_of("C", "Z")}, [], 1),
                (
                    {"sku": one_of("A", "B"), "planned_like": one_of("", "C", "Z")}
                    | {"like_factor": sometimes, "shelf_life_days": sometimes}
                    | {"active_until": day()},
                    [],
                    1,
                ),
            ],
            "kits": [
                ({"kit": one_of("A", "K"), "component": one_of("D", "E"), "quantity": units}, [], 2)
            ],
            "locations": [
                (
                    {"location": one_of("north", "south"), "supplied_from": one_of("main", "hub")}
                    | {"transit_days": one_of(1, 2)},
                    [],
                    1,
                )
            ],
            "rates": [({"currency": one_of("EUR", "GBP", "JPY"), "rate": units}, [], 1)],
            "suppliers": [
                (
                    {"supplier": supplier, "min_order_value": sometimes, "payment_days": sometimes},
                    [],
                    1,
                )
            ],
            "offers": [
                (
                    {"sku": one_of("A", "B"), "supplier": supplier, "min_order_quantity": sometimes}
                    | {"valid_from": one_of("", FIRST_DAY), "unit_cost": units},
                    [],
                    4,
                )
            ],
            "closures": [({"supplier": supplier, "start_date": day(), "end_date": day(5)}, [], 1)],
            "demand": [
                (sold, ["--period=day"], 0),
                (sold, ["--period=day", "--source=web"], 0),
                (sold | {"quantity": one_of(1, 2, "lots")}, ["--period=day", "--skip-bad-rows"], 0),
                (
                    sold
                    | {"order_number": one_of("S1", "S2", "S3")}
                    | {"status": one_of("shipped", "shipped", "cancelled")},
                    ["--period=day"],
                    0,
                ),
                (
                    sold
                    | {"date": one_of(FIRST_DAY, FIRST_DAY + timedelta(70), FAR_AHEAD)}
                    | {"order_number": one_of("S1", "S2", "")}
                    | {"status": one_of("shipped", "confirmed", "confirmed", "cancelled")},
                    ["--period=day"],
                    0,
                ),
                (sold | {"sku": one_of("W", "A"), "date": day(0, 1)}, ["--period=week"], 0),
            ],
            "stock": [
                (on_a_day | {"on_hand": units, "reserved": sometimes}, [], 0),
                (
                    on_a_day | {"on_hand": units, "lot": one_of("", 'L"1'), "expiry_date": day(30)},
                    [],
                    0,
                ),
            ],
            "stockouts": [(on_a_day, [], 0)],
            "exclusions": [(on_a_day | {"reason": one_of("", "flood", "fair")}, [], 0)],
            "orders": [
                (orders | {"quantity": one_of(0, 10, 20), "supplier": supplier}, [], 2),
                (
                    orders | {"quantity": one_of(10, 20), "receipt_date": one_of("", "2026-02-01")},
                    [],
                    0,
                ),
                (
                    orders
                    | {"quantity": one_of(10, 20), "received_quantity": one_of(0, 4, 10)}
                    | {"status": one_of("open", "closed", "cancelled")},
                    [],
                    2,
                ),
            ],
            "customer_orders": [
                (promised, [], 0),
                (promised | {"status": one_of("open", "open", "shipped", "cancelled")}, [], 0),
                (
                    promised | {"shipped_quantity": one_of(0, 1), "customer": one_of("", "Jo")},
                    [],
                    0,
                ),
            ],
            "events": [
                (
                    {"name": one_of("Sale", "Fair"), "sku": one_of("", "A", "Y")}
                    | {"start_date": day(), "end_date": day(5), "factor": sometimes},
                    [],
                    2,
                )
            ],
            "forecasts": [(sold, [f"--period={period}"], 0) for period in ("day", "week")],
            "policies": [
                (
                    {"sku": one_of("", "A", "X"), "location": one_of("", "north")}
                    | {"service_level": one_of(0.8, 0.99), "safety_days": sometimes},
                    [],
                    2,
                )
            ],
        }[kind]
    )
    rows = [[cell() for cell in columns.values()] for _ in range(rng.randint(1, 6))]
    if key:  # the number of leading columns that two rows must not share
        rows = list({tuple(row[:key]): row for row in rows}.values())
    if kind in ONLY_FOR["replace"] and rng.random() < 0.4:
        flags = [*flags, "--replace"]
    return ",".join(columns), rows, flags


def imported(planner, rng, kind):
    header, rows, flags = random_file(rng, kind)
    before = everything(planner)
    if planner.attempt("import", kind, planner.write("f.csv", header, rows), *flags).code:
        assert everything(planner) == before
        return None
    return before


@pytest.mark.parametrize("seed", range(3))
def test_undoing_random_files_leaves_every_table_as_it_was(planner, seed):
    rng, states, loaded = random.Random(seed), [], set()
    kinds = [*KINDS, *KINDS, *["demand", "orders"] * 4, *["customer_orders"] * 2]
    for kind in rng.sample(kinds, len(kinds)):
        if (before := imported(planner, rng, kind)) is not None:
            states.append(before)
            loaded.add(kind)
        if states and rng.random() < 0.15:
            planner("undo")
            assert everything(planner) == states.pop(), kind
    assert len(loaded) >= len(KINDS) - 1
    while states:
        planner("undo")
        assert everything(planner) == states.pop()
    assert "no import to undo" in planner.refusal("undo")


@pytest.mark.parametrize("seed", range(2))
def test_undoing_in_any_order_ends_with_nothing_left(planner, seed):
    rng, empty = random.Random(seed), everything(planner)
    for kind in rng.sample([*KINDS, "demand", "orders", "stock"], 12):
        imported(planner, rng, kind)
    standing, out_of_turn = [row["id"] for row in planner.sql("SELECT id FROM imports")], 0
    while standing:
        chosen, before = rng.choice(standing), everything(planner)
        if planner.attempt("undo", chosen).code:
            assert chosen != max(standing)
            assert everything(planner) == before
        else:
            out_of_turn += chosen != max(standing)
            standing.remove(chosen)
    assert out_of_turn
    assert everything(planner) == empty
