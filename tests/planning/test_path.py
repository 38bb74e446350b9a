"""Demand that varies by day, and the levels and actions that follow it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.compute.threads import in_threads
from planner.planning.actions.action import Situation
from planner.planning.actions.decide import decide
from planner.planning.catalogue_totals import total_up
from planner.planning.forecast.path import DemandPath
from planner.planning.item_figures import figures_of
from planner.planning.levels.levels import set_levels
from tests.planning.in_memory import TODAY, Item, Order, inputs_of

days = st.lists(st.integers(0, 9), max_size=12)


def path(first_days, rate):
    return DemandPath.of(np.array([first_days], float), np.array([rate], float))


@given(days, st.integers(0, 5), st.integers(0, 40), st.integers(0, 40))
def test_demand_over_half_days_is_their_sum(first_days, rate, after, halves):
    each_half = np.repeat(first_days + [rate] * 40, 2) / 2
    found = path(first_days, rate).over(halves / 2, after / 2)
    assert found == pytest.approx(each_half[after:][:halves].sum())


@given(days, st.integers(0, 5), st.integers(0, 60))
def test_stock_lasts_until_the_first_day_that_it_cannot_serve(first_days, rate, stock):
    short = np.flatnonzero(np.cumsum(first_days + [rate] * 70) > stock)
    found = path(first_days, rate).whole_days_to_sell(np.array([float(stock)]))
    np.testing.assert_equal(found, short[:1] if len(short) else [np.nan])


@pytest.mark.parametrize(("due_in", "alerts"), [(3, ["buy"]), (4, ["buy", "expedite"])])
def test_levels_cover_and_expediting_walk_along_the_path(due_in, alerts):
    item = Item([1], stock={0: 15}, orders=[Order(1, placed=1, due=-due_in)])
    inputs, parameters = inputs_of(A=item, lead_time_days=4, order_cover_days=3)
    with in_threads([inputs], lambda: None) as chunks:
        chunk = figures_of((inputs, ()), parameters, total_up(chunks, parameters)[0])
    of, demand = chunk.figures, path([10, 0, 0, 10, 50], rate=2)
    levels = set_levels(demand, np.zeros(1), of.lead, of.items.unit_cost, of.settings)
    assert (levels.expected_daily_demand, levels.reorder_point, levels.order_up_to) == (5, 20, 74)
    done = decide(
        Situation(
            of.items,
            of.settings,
            demand,
            levels,
            of.stock,
            chunk.open_orders,
            TODAY,
            of.lead,
            chunk.offers,
            parameters.suppliers,
            chunk.network,
            most_for_source=np.full(1, np.inf),
        )
    )
    assert (done.days_of_cover, done.stockout_date) == (3.5, TODAY + 3)
    assert done.alerts[0].split() == alerts
