"""What a backtest recommends, given what its trials delivered."""

from dataclasses import replace

import pytest

from planner.planning.replay.scores import Score
from planner.use_cases.planning.backtest_trials import CURRENT, Trials
from planner.use_cases.planning.recommendation import recommend


def score(served, stock, in_time=0.95, **more):
    """Of 10,000 that are asked for in a year, with a holding rate of 25%."""
    return Score(
        value_asked=10_000, value_served=10_000 * served, yearly_value_served=10_000 * served,
        stock_value=stock, yearly_carrying_cost=stock / 4,
        deliveries=200, deliveries_in_time=200 * in_time, **more,
    )  # fmt: skip


def advise(current, weeks=26, **trials):
    """The settings are the defaults, which ask for 95%. A trial's name ends in its level."""
    policies = {
        name: {"service_measure": "cycle", "service_level": int(name[-2:]) / 100} for name in trials
    }
    found = recommend({CURRENT: current, **trials}, Trials({}, policies, {}), weeks)
    return found, " ".join([found.advice, *found.reasons])


def test_a_higher_level_is_recommended_if_it_serves_what_is_asked_and_pays():
    # 400 more are sold, for 100 more in carrying cost.
    found, said = advise(score(0.92, 1000), at98=score(0.96, 1400), at99=score(0.97, 1500))
    assert found.command.endswith(" policy set service_measure=cycle service_level=0.98")
    assert "It served 96.0% of demand by value, against 92.0% now, with 40% more stock." in said


def test_a_level_that_is_reached_only_at_great_cost_is_named_but_not_recommended():
    # 400 more are sold, for 300 more in carrying cost.
    found, said = advise(score(0.92, 1000, in_time=0.8), at99=score(0.96, 2200, in_time=0.9))
    assert (found.row, found.command) == (CURRENT, None)
    assert "at99, with 120% more stock. That pays only if you sell at 75% or more above" in said
    assert "80% came before a stockout" in said
    assert "Do not count on 95% of deliveries coming in time: no trial reached that." in said


def test_it_says_so_if_no_trial_serves_what_is_asked():
    found, said = advise(score(0.85, 1000), at99=score(0.9, 1100))
    assert found.command is None
    assert "No trial served 95% of demand. The most was 90.0%." in said


@pytest.mark.parametrize(("stock", "row"), [(900, "at90"), (990, CURRENT)])
def test_the_same_service_is_recommended_only_for_clearly_less_stock(stock, row):
    found, _ = advise(score(0.98, 1000), at80=score(0.96, 500), at90=score(0.98, stock))
    assert found.row == row


@pytest.mark.parametrize(("with_a_margin", "row"), [(9000, "at80"), (5000, CURRENT)])
def test_the_total_cost_decides_where_most_demand_has_a_margin(with_a_margin, row):
    current = score(0.96, 1000, yearly_cost=500, costed_value_asked=with_a_margin)
    found, said = advise(current, at80=score(0.9, 400, yearly_cost=400))
    assert found.row == row
    assert ("20% lower" in said) == (row == "at80")


@pytest.mark.parametrize(
    ("weeks", "lack", "words"),
    [
        (11, {}, "It covers 11 weeks"),
        (26, {"deliveries": 99}, "It has 99 deliveries"),
        (26, {"value_left_out": 11_000}, "most of the demand"),
        (26, {"value_asked": 0}, "nothing of service"),
    ],
)
def test_a_small_replay_recommends_nothing(weeks, lack, words):
    found, said = advise(replace(score(0.96, 1000), **lack), weeks, at90=score(0.96, 100))
    assert (found.row, found.command) == (None, None)
    assert words in said
