"""What received and awaited orders say about lead time."""

import random
import statistics

import pytest

from planner.db.running import families
from tests.catalogues import ago, load_sales, run
from tests.planning.in_memory import Item, Order, plan

HEADER = "po,sku,supplier,order_date,due_date,receipt_date,quantity"
FIGURES = ("avg_lead_time_days", "std_lead_time_days", "max_lead_time_days")
THREE_OF_TEN_DAYS = [Order(100, placed, placed - 10) for placed in (300, 250, 200)]


def lead(*orders, **given):
    row = plan(A=Item([10] * 28, orders=orders, supplier_id=1), method="normal", **given)["A"]
    return [row[name] for name in FIGURES]


def awaited(*waits):
    return [Order(100, waited) for waited in waits]


def load(planner, lines):
    """Rows of po, sku, days since it was placed, days asked for, days taken, and quantity."""

    def day(placed, days):
        return None if days is None else ago(placed - days)

    rows = [
        (po, sku, "V", ago(placed), day(placed, asked), day(placed, took), units)
        for po, sku, placed, asked, took, units in lines
    ]
    planner.load("orders", HEADER, rows)
    planner.load("skus", "sku,supplier", [(sku, "V") for sku in {"A", *(row[1] for row in rows)}])
    load_sales(planner, A=[10] * 28)


def test_overdue_orders_count_as_if_they_came_today():
    days = [10, 10, 10, 40, 50, 70, 70]
    found = lead(*THREE_OF_TEN_DAYS, *awaited(40, 50, 70, 70))
    assert found == pytest.approx([260 / 7, statistics.stdev(days), 70])


def test_a_line_that_nobody_closed_counts_no_longer_than_the_next_longest_wait():
    found = lead(*THREE_OF_TEN_DAYS, *awaited(90, 12))
    assert (found[0], found[2]) == ((30 + 12 + 12) / 5, 12)


def test_a_wait_below_the_new_mean_does_not_pull_it_down():
    assert lead(*THREE_OF_TEN_DAYS, *awaited(1, 20, 60, 70))[0] == (30 + 60 + 60) / 5


@pytest.mark.parametrize(
    "others",
    [
        pytest.param(awaited(1, 2, 9), id="placed lately"),
        pytest.param(awaited(70), id="a single mishap"),
        pytest.param(awaited(101, 102, 70), id="forgotten"),
        pytest.param([Order(9, 60, due=0), Order(9, 70, due=-30)], id="not due yet"),
        pytest.param([Order(9, 8, due=5), Order(9, 9, due=5)], id="overdue, but no slower"),
        pytest.param(
            [Order(units, placed, came, po=placed) for placed in (60, 70) for units, came in
             ((95, placed - 10), (5, None))],
            id="small remainders",
        ),
        pytest.param(
            [Order(100, placed, came, due, po=placed) for placed in (80, 90) for due, came in
             ((placed - 10, placed - 10), (40, None), (10, None))],
            id="later lots",
        ),
    ],
)  # fmt: skip
def test_awaited_orders_that_prove_nothing_change_nothing(others):
    assert lead(*THREE_OF_TEN_DAYS, *others) == [10, 0, 10]


def test_a_sample_that_came_early_does_not_stand_for_its_order():
    parts = [Order(n, ago, came, po=ago) for ago in (60, 70) for n, came in ((1, 58), (99, None))]
    assert lead(*THREE_OF_TEN_DAYS, *parts)[0] == (30 + 60 + 60) / 5


def test_days_on_which_the_supplier_was_closed_were_not_waited():
    found = lead(*THREE_OF_TEN_DAYS, *awaited(60, 70), closures=[(1, -40, -21)])
    assert found[0] == (30 + 40 + 40) / 5


def test_overdue_orders_lengthen_the_default_but_not_a_lead_time_that_is_set():
    assert lead(*awaited(60, 73))[0] == pytest.approx((3 * 14 + 60 + 60) / 5)
    assert lead(*awaited(60, 73), lead_time_days=10) == [10, 0, 10]


def test_no_awaited_order_ever_lowers_a_figure():
    rng = random.Random(0)
    shop = {}
    for number in range(200):
        came = [Order(1, 200, 200 - rng.randrange(40)) for _ in range(rng.randrange(5))]
        waits = awaited(*rng.choices(range(80), k=4))
        shop |= {f"{number}-{n}": Item(orders=came + waits[:n]) for n in (0, 3, 4)}
    rows = plan(**shop)
    for number in range(200):
        none, some, more = (rows[f"{number}-{n}"] for n in (0, 3, 4))
        assert all(none[name] <= some[name] for name in FIGURES)
        assert some["avg_lead_time_days"] <= more["avg_lead_time_days"] + 1e-9
    assert sum(row["overdue_orders"] is not None for row in rows.values()) > 200


@pytest.mark.parametrize(("took", "days"), [(70, 12), (65, 12), (100, 12 + 30 / 3)])
def test_a_later_lot_adds_only_the_days_by_which_it_was_late(planner, took, days):
    lots = [(10, 12), (40, 40), (70, took)]
    load(planner, [("B", "A", 200, asked, came, 300) for asked, came in lots])
    [supplier] = planner.sql("SELECT * FROM supplier_lead_times")
    assert run(planner)["A"]["avg_lead_time_days"] == supplier["avg_lead_time_days"] == days
    assert (supplier["orders"], supplier["receipts"]) == (1, 3)


def test_each_release_under_a_standing_number_is_an_order_of_its_own(planner):
    load(planner, [("STANDING", f"X{ago}", ago, None, 30, 100) for ago in (300, 200, 100)])
    [supplier] = planner.sql("SELECT * FROM supplier_lead_times")
    row = run(planner)["A"]
    assert (row["lead_time_source"], row["avg_lead_time_days"]) == ("supplier", 30)
    assert supplier["orders"] == 3


def test_a_number_that_is_used_again_does_not_bring_back_an_order_of_years_ago():
    assert lead(Order(9, 800, 710, po=1), Order(9, 50, 40, po=1)) == [10, 0, 10]


def test_a_suppliers_order_counts_once_however_many_chunks_hold_its_lines(planner, monkeypatch):
    by_sea = [(n, f"X{n}", 200, None, 60, 100) for n in range(3)]
    load(planner, by_sea + [("AIR", f"Y{n}", 20, None, 3 + n % 2 * 2, 1) for n in range(20)])
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 3)
    [supplier] = planner.sql("SELECT * FROM supplier_lead_times")
    # The orders took 60, 60, 60 and 4 days. The items of the last have a variance of 1.
    expected = pytest.approx([46, (28**2 + 1 / 4) ** 0.5, 60])
    for row in (run(planner)["A"], supplier):
        assert [row[name] for name in FIGURES] == expected
    assert "its supplier's 4 received orders" in planner("explain", "A").out


def test_a_suppliers_overdue_orders_count_by_each_items_own_patience(planner):
    came = [(n, f"X{n}", 200, None, 10, 1) for n in range(3)]
    late = [(days, f"Y{n}", days, None, None, 1) for days in (60, 70) for n in range(5)]
    load(planner, [*came, *late, (60, "EARLY", 60, None, 1, 1)])
    planner("policy", "set", "--sku", "X0", "max_overdue_days=30")
    rows = run(planner)
    assert (rows["A"]["avg_lead_time_days"], rows["X0"]["avg_lead_time_days"]) == (30, 10)
    assert "overdue orders add 20 days to the lead time" in rows["A"]["warnings"]
    said = " ".join(planner("explain", "A").out.split())
    assert "its supplier's 2 overdue orders, counted as coming today" in said
    assert "raises the mean from 10 days" in said


def test_random_orders_give_one_lead_time_in_the_view_and_in_any_chunks(planner, monkeypatch):
    rng = random.Random(1)
    lines = [
        (po % 45, f"S{rng.randrange(8)}", placed, asked, took, rng.randint(1, 99) / 10)
        for po in range(60)
        for placed in [rng.randrange(100, 300)]
        for _ in range(rng.choice([1, 3, 12]))
        for asked in [rng.choice([None, 10, 10, 40])]
        for took in [rng.choice([None, *rng.choices(range(90), k=2)])]
    ]
    load(planner, lines)
    [supplier] = planner.sql("SELECT * FROM supplier_lead_times")
    received = run(planner, "max_overdue_days=0")["A"]
    for name in FIGURES[:2]:
        assert received[name] == pytest.approx(supplier[name])
    whole = run(planner, "max_overdue_days=400")
    assert whole["A"]["avg_lead_time_days"] > received["avg_lead_time_days"]
    monkeypatch.setattr(families, "CELLS_IN_A_CHUNK", 366 * 2)
    assert run(planner) == whole
