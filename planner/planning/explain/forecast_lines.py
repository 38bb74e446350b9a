"""The service that an item's levels are for, and the level that its forecast needs for that."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from planner.planning.explain.demand_lines import is_shaped
from planner.planning.explain.level_steps import needed_level_of
from planner.planning.explain.meanings import MEANINGS
from planner.planning.explain.one_item import by_formula
from planner.planning.explain.stored import Figures
from planner.planning.explain.workings import Line, fact, step
from planner.planning.formulas import DAYS_IN_A_YEAR
from planner.planning.levels.calibrated import USUAL_RANGE
from planner.planning.levels.least_cost import HIGHEST_LEVEL, LOWEST_LEVEL
from planner.planning.settings.definitions import values_in
from planner.planning.settings.methods import TEXTBOOK
from planner.presenting.words import figure, percent

PROMISES = {
    "cycle": "is enough in {level} of waits for an order",
    "fill_rate": "serves {level} of this item's units from stock",
    "least_cost": "is enough in {level} of waits for an order",
    "pooled_fill_rate": "is this item's part in serving {level} of its pool's units at least cost",
}
WITH_SHOPS = (
    "is enough for what its shops ask in {level} of waits for an order; the rest of its safety "
    "stock is in its shops, where less of it is needed"
)
NOT_YET_ASKED = (
    "Shops that order only at their reviews will not yet have asked for half a period's sales, "
    "so it leaves those out."
)
REDUCTIONS = {
    "lost_before_arrival": ": sales that find no stock before the order arrives are lost, not owed",
    "too_late": " would come too late for its peak, as demand falls before then",
}


def least_cost_lines(row: Figures) -> Iterator[Line]:
    lost, cost, days = row["lost_sale_cost"], row["unit_cost"], row["surplus_days"]
    if days is None or lost is None or cost is None:
        return
    origin = "the margin" if row["stockout_cost"] is None else "the setting stockout_cost"
    yield fact("lost_sale_cost", lost, f", which is {origin}")
    known = {**row, "daily_carrying_cost": cost * row["holding_rate"] / DAYS_IN_A_YEAR}
    formula = "{unit_cost} * {holding_rate} / 365"
    yield step("daily_carrying_cost", formula, known).line(" a day for one unit")
    yield _surplus_days_line(row, days)
    formula = "{lost_sale_cost} / ({lost_sale_cost} + {daily_carrying_cost} * {surplus_days})"
    if row["service_level"] == HIGHEST_LEVEL:
        formula = f"min({formula}, {HIGHEST_LEVEL})"
    elif row["service_level"] == LOWEST_LEVEL:
        formula = f"max({formula}, {LOWEST_LEVEL})"
    yield step("service_level", formula, known).line(f", or {percent(row['service_level'])}")


def _surplus_days_line(row: Figures, days: float) -> Line:
    to_cover, daily = row["protection_days"], row["expected_daily_demand"]
    ways = {
        "({review_days} + {protection_days}) / 2": (row["review_days"] + to_cover) / 2,
        "max({protection_days}, 1)": max(to_cover, 1),
    }
    if daily:
        in_batches = "max({protection_days}, {batch} / {expected_daily_demand}, 1)"
        ways = {in_batches: max(to_cover, row["batch"] / daily, 1)} | ways
    for formula, value in ways.items():
        if isclose(value, days):
            return step("surplus_days", formula, row).line()
    return fact(
        "surplus_days", days, ", which is how long a batch lasts with your forecast's peaks"
    )


def forecast_lines(row: Figures) -> Iterator[Line]:
    """Of the calibrated method. They end with the needed level."""
    if row["method"] != "calibrated":
        return
    low, high = row["lead_time_demand_low"], row["lead_time_demand_high"]
    if low is None or high is None:
        reason = "never varied in the window" if row["avg_daily_demand"] else "is nil in the window"
        yield Line("basis", f"demand {reason}, so it is planned by the textbook formula")
        return
    yield Line("basis", _basis(row))
    within = f"{figure(low)} to {figure(high)} in at least {percent(USUAL_RANGE)} of cases"
    yield Line("range", f"over {figure(row['protection_days'])} days, {within}")
    yield from _needed_level_lines(row)
    textbook = by_formula(TEXTBOOK, row, values_in(row["settings"]))["reorder_point"]
    usual = " for usual demand" if is_shaped(row) else ""
    yield Line("textbook", f"the normal formula would reorder at {figure(textbook)}{usual}")


def _basis(row: Figures) -> str:
    period = row["demand_period"]
    model = row["model"].get(period, row["model"])
    if "parameters" not in model:
        return "its own variance, in a small catalogue"
    return f"what followed {model['samples']:,} past {period}s of this catalogue's items"


def _needed_level_lines(row: Figures) -> Iterator[Line]:
    stored = {"lost_before_arrival": row["lost_before_arrival"], "too_late": row["too_late"]}
    less = {name: units for name, units in stored.items() if units}
    needed, meaning = needed_level_of(row), MEANINGS["model_level"]
    if _shares_with_shops(row):
        meaning += f" {NOT_YET_ASKED}"
    by_the_model = round(needed + sum(less.values()), 6)
    name = "model_level" if less else "needed_level"
    yield replace(fact(name, by_the_model, f" {_promise(row)}"), meaning=meaning)
    for name, units in less.items():
        yield fact(name, units, REDUCTIONS[name])
    if less:
        formula = " - ".join(f"{{{name}}}" for name in ("model_level", *less))
        yield step(
            "needed_level", formula, row, model_level=by_the_model, needed_level=needed
        ).line()


def _shares_with_shops(row: Figures) -> bool:
    """Whether its service level was chosen together with its shops' stock."""
    is_as_asked = row["service_level"] == values_in(row["settings"])["service_level"]
    is_a_source = row["downstream_position"] is not None
    return is_a_source and row["surplus_days"] is None and not is_as_asked


def _promise(row: Figures) -> str:
    words = WITH_SHOPS if _shares_with_shops(row) else PROMISES[row["service_measure"]]
    promise = words.format(level=percent(row["service_level"]))
    if lacking := row["source_shortfall"]:
        promise += f", though its source lacks {figure(lacking)} of its part on average"
    return promise
