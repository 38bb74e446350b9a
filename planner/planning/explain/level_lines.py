"""An item's batch and levels. The steps are those of level_steps.py."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from math import ceil, floor, isclose

from planner.planning.explain import level_steps
from planner.planning.explain.demand_lines import is_shaped
from planner.planning.explain.meanings import MEANINGS
from planner.planning.explain.stored import Figures
from planner.planning.explain.workings import Line, fact, step
from planner.planning.formulas import DAYS_IN_A_YEAR
from planner.presenting.words import figure

BY_DAYS = "It is the demand of as many days as the setting order_cover_days says."
ECONOMIC = "At this size, the costs of ordering and of holding stock are together least."


def batch_lines(row: Figures) -> Iterator[Line]:
    if row["max_level"] is not None and row["surplus_days"] is None:
        return  # nothing then follows from it
    if level_steps.is_economic(row):
        *before, batch = _economic_batch_lines(row)
        yield from before
        yield replace(batch, meaning=f"{MEANINGS['batch']} {ECONOMIC}")
    else:
        batch = _coming_batch(row) if is_shaped(row) else level_steps.batch_step(row).line()
        yield replace(batch, meaning=f"{MEANINGS['batch']} {BY_DAYS}")


def _economic_batch_lines(row: Figures) -> Iterator[Line]:
    """The peaks of a user's own forecast are bought for their day, and not with a batch."""
    rate = row["expected_daily_demand"]
    if row["order_cost"] and row["unit_cost"]:
        holding_cost = row["holding_rate"] * row["unit_cost"]
        rate = row["batch"] ** 2 * holding_cost / (2 * DAYS_IN_A_YEAR * row["order_cost"])
    if isclose(rate, row["expected_daily_demand"], abs_tol=1e-6):
        yield level_steps.batch_step(row).line()
        return
    yield fact("steady_demand", rate, " a day, without the peaks of your forecast")
    formula = level_steps.ECONOMIC_BATCH.replace("expected_daily_demand", "steady_demand")
    yield step("batch", formula, row, steady_demand=rate).line()


def _coming_batch(row: Figures) -> Line:
    start, days = row["protection_days"], row["order_cover_days"]
    if isclose(row["batch"], row["expected_daily_demand"] * days, abs_tol=1e-9):
        return level_steps.batch_step(row).line()
    first = row["as_of"] + timedelta(floor(start))
    last = row["as_of"] + timedelta(ceil(start + days) - 1)
    words = f", the forecast for the {figure(days)} days after the next P: {first} to {last}"
    return fact("batch", row["batch"], words, row["rounding"])


def level_lines(row: Figures) -> Iterator[Line]:
    for each in level_steps.reorder_point_steps(row):
        yield each.line()
    if covered := row["covered_by_kits"]:
        words = " more of its coming demand is for kits that are in stock or on order"
        yield fact("covered_by_kits", covered, words)
    yield level_steps.order_up_to_step(row).line()
    for each in level_steps.cost_steps(row):
        yield each.line()
