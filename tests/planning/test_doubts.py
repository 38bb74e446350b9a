"""Which lines get a `check_reason`."""

import pytest

from planner.planning.periods import WEEK
from tests.catalogues import ago
from tests.planning.in_memory import Item, Order, each, plan

STEADY = [8, 12, 9, 11, 10, 7, 13] * 20
EMPTY = {1: 1}


def checked(**given):
    """The row of A, in a shop with a sound line beside it."""
    rows = plan(SOUND=Item(STEADY, EMPTY), lead_time_days=14, **given)
    assert each("action", rows) == {"SOUND": "buy", "A": "buy"}
    assert rows["SOUND"]["check_reason"] is None
    return rows["A"]


def bought(*quantities):
    return [Order(units, 100 + 20 * n, 86 + 20 * n) for n, units in enumerate(quantities)]


@pytest.mark.parametrize(
    ("item", "kind", "reason"),
    [
        (Item([600, 0, 2], EMPTY), None, None),  # the sale is cut down to size
        (Item([600, 0, 0], EMPTY), "one_sale", f"It rests on one sale, of 600 on {ago(3)}."),
        (
            Item([600, 0], EMPTY, period=WEEK),
            "one_sale",
            f"It rests on one sale, of 600 in the week from {ago(14)}.",
        ),
        (
            Item([20, 30, 25], EMPTY),
            "short_history",
            "It rests on 3 days of history, in which 75 sold.",
        ),
        (Item(STEADY, {9: 100}), "stale_count", f"It rests on a stock count of {ago(9)}."),
        (
            Item(
                STEADY, EMPTY, bought(50, 40, 50), {}, own={"method": "min_max", "min_level": 201}
            ),
            "unusual_size",
            "It is 10 times the most that was ever ordered at once, which is 50.",
        ),
    ],
)
def test_a_doubtful_line_says_why(item, kind, reason):
    row = checked(A=item)
    assert (row["check_kind"], row["check_reason"]) == (kind, reason)


def test_a_minimum_order_far_beyond_demand_is_doubted_until_it_has_been_bought():
    first, again = (
        checked(A=Item(STEADY, EMPTY, orders, min_order_quantity=5000))
        for orders in ([], bought(5000))
    )
    assert first["check_reason"].startswith("It brings stock and open orders to 5,001, though only")
    assert again["check_reason"] is None


def test_two_orders_do_not_show_what_is_usually_bought():
    assert checked(A=Item(STEADY, EMPTY, bought(50, 40)))["check_reason"] is None


@pytest.mark.parametrize(
    "decided",
    [
        {"forecast": [(0, 60, 1200)]},
        {"own": {"method": "min_max", "min_level": 900}},
        {"own": {"min_level": 900}},
    ],
)
def test_a_line_that_rests_on_the_users_own_figures_is_not_doubted(decided):
    assert checked(A=Item([600, 0, 0], EMPTY, **decided))["check_reason"] is None


def test_a_cheap_line_is_not_worth_a_look_unless_its_count_is_stale():
    def kinds(stock):
        cheap, dear = (Item([600, 0, 0], stock, unit_cost=cost) for cost in (0.01, 10))
        return each("check_kind", plan(CHEAP=cheap, DEAR=dear, OLD=Item(STEADY, unit_cost=10)))

    assert kinds(EMPTY) == {"CHEAP": None, "DEAR": "one_sale", "OLD": None}
    assert kinds({9: 1})["CHEAP"] == "stale_count"


def test_an_item_with_nothing_to_buy_is_not_doubted():
    assert plan(A=Item([600, 0, 0], {9: 90_000}))["A"]["check_reason"] is None
