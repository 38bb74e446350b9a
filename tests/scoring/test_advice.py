"""How much of the buy list was ordered. With 20 in stock, the advice is 50 + 300 - 20 = 330."""

from datetime import date

import polars as pl

from planner.scoring.advice import advice_taken
from planner.scoring.kept import EarlierList, list_lines
from tests.scoring.store import feb


def test_advice_counts_once_and_no_order_counts_for_more_than_was_advised(store):
    skus = "in full", "a third", "double", "ignored"
    store.stock(*skus, "unasked")
    for sku in skus:
        store.count(sku, 20)
    store.run(1, 2)
    ordered = {"in full": 330, "a third": 110, "double": 660, "unasked": 50}
    store.order(*((sku, feb(2), None, quantity) for sku, quantity in ordered.items()))
    store.run(3, 29)
    store.has(advised_lines=4, ordered_lines=3, advised_value=2640, advice_ordered=770 / 1320)


def test_a_recorded_order_keeps_its_advice_through_a_second_run_that_day(store):
    store.stock("A")
    store.count("A", 20)
    store.run(1)
    store.planner("order", "record", "Acme")
    store.run(1, 1)
    store.has(advised_lines=1, ordered_value=660, advice_ordered=1)


def test_an_earlier_line_stays_if_it_or_a_location_joined_to_it_was_ordered():
    said = pl.DataFrame(
        {
            "item_id": [1, 2, 3, 4],
            "to_buy": [5.0, None, None, 7.0],
            "joined_item_ids": [None, [8, 9], [7], None],
        }
    )
    lines = pl.DataFrame({"item_id": [1, 2, 3], "quantity": [10.0, 20, 30]})
    earlier = EarlierList(feb(1), lines, ordered=pl.DataFrame({"item_id": [1, 4, 9]}))
    assert list_lines(said, None).rows() == [(1, 5), (4, 7)]
    assert list_lines(said, earlier).rows() == [(1, 10), (2, 20), (4, 7)]


def test_with_no_orders_on_record_the_share_is_unknown(store):
    store.stock("A")
    store.count("A", 20)
    store.run(1, 8)
    store.has(advised_lines=1, ordered_lines=None, advice_ordered=None)
    store.order(("A", feb(-30), feb(-25), 5))
    store.run(8)
    store.has(advised_lines=1, ordered_lines=0, advice_ordered=0)


def taken(runs, listed, ordered):
    """Lines advised and lines ordered of one item, by month. All are days of February."""
    dates = [feb(day) for day in runs]
    lines, orders = (
        pl.DataFrame(
            [(feb(day), 1, 10.0) for day in own],
            {name: pl.Date, "item_id": pl.Int64, "quantity": pl.Float64},
            orient="row",
        )
        for name, own in (("as_of", listed), ("order_date", ordered))
    )
    found = advice_taken(pl.DataFrame({"as_of": dates, "made_on": dates}), lines, orders)
    return {row["month"]: (row["advised_lines"], row["ordered_lines"]) for row in found.to_dicts()}


def test_an_item_that_is_bought_every_week_is_new_advice_after_each_order():
    assert taken([1, 8, 15, 22], [1, 8, 15], [1, 9, 15]) == {feb(1): (3, 3)}


def test_an_order_after_the_line_has_left_the_list_does_not_answer_it():
    assert taken([1, 2, 3], [1], [3]) == {feb(1): (1, 0)}


def test_a_line_is_not_held_against_the_buyer_for_a_week():
    assert taken([1, 7], [1, 7], []) == {}
    assert taken([1, 8], [1, 8], []) == {feb(1): (1, 0)}
    assert taken([28, 29, 30], [28, 29], [29]) == {date(2026, 3, 1): (1, 1)}
