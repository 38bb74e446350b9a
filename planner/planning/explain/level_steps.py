"""From demand and lead time to the levels. `calc` shows the same steps for typed figures."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from planner.planning import formulas
from planner.planning.explain.workings import Step, is_short, step, with_unrounded
from planner.planning.settings.methods import FORMULAS, TEXTBOOK

ByName = Mapping[str, Any]
"""Figures and settings, as `with_settings` gives them. Each formula picks its own."""

CALIBRATED = "{needed_level} - {lead_time_demand}"
FLOORS = {"fixed_stock": "{fixed_stock}", "min_level": "{min_level} - {lead_time_demand}"}
CLAIMS = ("brought_forward", "promised")
ECONOMIC_BATCH = (
    "sqrt(2 * 365 * {expected_daily_demand} * {order_cost} / ({holding_rate} * {unit_cost}))"
)


def level_steps(figures: ByName) -> list[Step]:
    """All of them, for demand that is the same on every day."""
    batch = [] if figures["max_level"] is not None else [batch_step(figures)]
    return [
        days_to_cover_step(figures),
        lead_time_demand_step(figures),
        *reorder_point_steps(figures),
        *batch,
        order_up_to_step(figures),
        *cost_steps(figures),
    ]


def days_to_cover_step(figures: ByName) -> Step:
    return step(
        "protection_days", _with_closures("{avg_lead_time_days} + {review_days}", figures), figures
    )


def lead_time_demand_step(figures: ByName) -> Step:
    return step("lead_time_demand", "{expected_daily_demand} * {protection_days}", figures)


def reorder_point_steps(figures: ByName) -> Iterator[Step]:
    working, needed_level = _raw_working(figures), needed_level_of(figures)
    safety_factor = formulas.safety_factor(np.array(figures["service_level"])).item()
    figures = {**figures, "safety_factor": safety_factor, "needed_level": needed_level}
    if "{safety_factor}" in working:
        yield step("safety_factor", "normal quantile of {service_level}", figures)
    yield step("raw_safety_stock", working, figures)

    buffer, units = "{raw_safety_stock}", figures["raw_safety_stock"]
    if figures["floor"] is not None:
        floors = [words for key, words in FLOORS.items() if figures[key] is not None]
        yield step("floor", f"max({', '.join(floors)})" if len(floors) > 1 else floors[0], figures)
        buffer, units = f"max({buffer}, {{floor}})", max(units, figures["floor"])
    yield step("safety_stock", f"up(max({buffer}, 0))", figures)
    yield _reorder_point_step(figures, buffer, units)


def needed_level_of(figures: ByName) -> float:
    return float(round(figures["lead_time_demand"] + figures["raw_safety_stock"], 6) + 0.0)


def is_economic(figures: ByName) -> bool:
    """Whether the costs are known that size the batch."""
    has_holding_cost = bool(figures["unit_cost"] and figures["holding_rate"])
    return figures["order_cost"] is not None and has_holding_cost


def batch_step(figures: ByName) -> Step:
    by_days = "{expected_daily_demand} * {order_cover_days}"
    return step("batch", ECONOMIC_BATCH if is_economic(figures) else by_days, figures)


def order_up_to_step(figures: ByName) -> Step:
    if figures["max_level"] is None:
        formula = "{reorder_point} + up({batch})"
    elif figures.get("promised"):
        formula = "max({max_level} + {promised}, {reorder_point})"
    else:
        formula = "max({max_level}, {reorder_point})"
    if figures.get("covered_by_kits"):
        formula += " - {covered_by_kits}"
    return step("order_up_to", formula, figures)


def cost_steps(figures: ByName) -> Iterator[Step]:
    if figures["unit_cost"] is not None:
        yield step("safety_stock_value", "{safety_stock} * {unit_cost}", figures)
        yield step("annual_carrying_cost", "{safety_stock_value} * {holding_rate}", figures)


def _raw_working(figures: ByName) -> str:
    method = figures["method"]
    if method == "calibrated":
        is_forecast = figures["lead_time_demand_low"] is not None
        return CALIBRATED if is_forecast else FORMULAS[TEXTBOOK].working
    working = _with_closures(FORMULAS[method].working, figures)
    may_be_cut_off = method == "max_average" and figures["raw_safety_stock"] == 0
    return f"max({working}, 0)" if may_be_cut_off else working


def _with_closures(formula: str, figures: ByName) -> str:
    if figures.get("closed_days"):
        return formula.replace("{review_days}", "{review_days} + {closed_days}")
    return formula


def _reorder_point_step(figures: ByName, buffer: str, buffer_units: float) -> Step:
    terms, exact = f"{{lead_time_demand}} + {buffer}", figures["lead_time_demand"] + buffer_units
    if round(exact, 6) < 0:
        terms, exact = f"max({terms}, 0)", 0
    claims = {name: figures[name] for name in CLAIMS if figures.get(name)}
    for name, units in claims.items():
        terms, exact = f"{terms} + {{{name}}}", exact + units
    rounded = step("reorder_point", f"up({terms})", figures)
    if all(map(is_short, [figures["lead_time_demand"], buffer_units, *claims.values()])):
        return rounded
    return with_unrounded(rounded, exact, figures["rounding"])
