"""The searches in a chunk's sales, against going through them day by day."""

import numpy as np
import pytest

from planner.planning.arrays import NEVER, in_order, item_days
from planner.planning.demand import Demand

ITEMS = 9


def random_demand(random, length, kind):
    """Some items have no rows, and the others have gaps."""
    has_row = random.random((ITEMS, 40)) < random.choice([0, 0.1, 0.6, 1], (ITEMS, 1))
    item, period = (each.astype(kind) for each in np.nonzero(has_row))
    day = 20_000 + length * period
    return Demand(item, day, day + length - 1, random.integers(-5, 50, len(item)) * 7.0)


@pytest.mark.parametrize("kind", [np.int32, np.int64])
@pytest.mark.parametrize("length", [1, 7])
def test_what_comes_after_each_items_day(length, kind):
    random = np.random.default_rng(length)
    for _ in range(200):
        demand = random_demand(random, length, kind)
        after = random.choice([0, NEVER, *range(19_990, 20_010 + 40 * length)], ITEMS)
        rows = np.flatnonzero(demand.last_day > after[demand.item])
        assert demand.rows_after(after).tolist() == rows.tolist()

        expected = np.zeros(ITEMS)
        for item, first, quantity in zip(demand.item, demand.day, demand.quantity, strict=True):
            days = sum(day > after[item] for day in range(first, first + length))
            expected[item] += quantity / length * days
        assert demand.totals_after(after, demand.quantity) == pytest.approx(expected)


def test_a_chunk_without_sales_has_none_after_any_day():
    none, after = random_demand(np.random.default_rng(0), 1, np.int32)[:0], np.zeros(ITEMS, int)
    assert not len(none.rows_after(after))
    assert none.totals_after(after, none.quantity).tolist() == [0] * ITEMS


def test_keys_of_short_numbers_do_not_overflow():
    item, day = np.array([2047, 2048, 16_000], np.int32), np.full(3, 20_000, np.int32)
    assert item_days(item, day).tolist() == item_days(item.astype(int), day.astype(int)).tolist()


@pytest.mark.parametrize("rows", [0, 1, 2, 60])
def test_rows_are_sorted_by_each_key_in_turn_and_equal_ones_keep_their_order(rows):
    random = np.random.default_rng(rows)
    for _ in range(50):
        keys = random.integers(random.integers(1, 30, (3, 1)), size=(3, rows))
        tuples = list(map(tuple, keys.T))
        order, is_first = in_order(*keys)
        assert order.tolist() == sorted(range(rows), key=tuples.__getitem__)
        assert [tuples[row] for row in order[is_first]] == sorted(set(tuples))
