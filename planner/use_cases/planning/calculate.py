"""Any formula from typed figures. Needs no database."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from planner.errors import Refusal
from planner.planning import formulas
from planner.planning.explain.level_steps import level_steps
from planner.planning.explain.one_item import by_formula
from planner.planning.explain.workings import Step, step
from planner.planning.settings.definitions import KEYS, check_settings, needed_by
from planner.planning.settings.methods import FORMULAS

PLAN_NAMES = {
    "avg_demand": "avg_daily_demand",
    "std_demand": "std_daily_demand",
    "max_demand": "max_daily_demand",
    "lead_time": "avg_lead_time_days",
    "std_lead_time": "std_lead_time_days",
    "max_lead_time": "max_lead_time_days",
}


def _needs(method: str) -> tuple[str, ...]:
    used = {"avg_daily_demand", "avg_lead_time_days", *FORMULAS[method].arguments}
    return *(name for name, column in PLAN_NAMES.items() if column in used), *needed_by(method)


NEEDS = {
    **{method: _needs(method) for method in FORMULAS},
    "eoq": ("avg_demand", "order_cost", "unit_cost"),
    "turnover": ("cost_of_sales", "stock_value"),
    "stockout-cost": ("avg_demand", "days_out", "unit_margin"),
}


def as_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def calculate(
    method: str, typed: Mapping[str, Any], spell: Callable[[str], str] = as_flag
) -> list[Step]:
    """`typed` holds figures and settings by name. Messages name them as `spell` does."""
    known = {name.replace("-", "_"): name for name in NEEDS}
    if not (name := known.get(method.lower().replace("-", "_"))):
        cause = f'"{method}" is not a formula.'
        if method == "calibrated":
            cause += " It learns from a whole history: see `planner whatif`."
        raise Refusal(f"{cause}\nChoose from {', '.join(NEEDS)}.")
    typed = {key: value for key, value in typed.items() if value is not None}
    if missing := [spell(key) for key in NEEDS[name] if key not in typed]:
        raise Refusal(
            f"{name} needs {' and '.join(missing)}.\nDemand is in units a day, time in days."
        )
    settings = check_settings({key: typed[key] for key in typed if key in KEYS}).given()
    given = {key: _amount(typed[key], spell(key)) for key in typed if key not in KEYS}
    for mean, most in (("avg_demand", "max_demand"), ("lead_time", "max_lead_time")):
        if given.get(most, math.inf) < given.get(mean, 0):
            raise Refusal(f"{spell(most)} is below {spell(mean)}.\nCorrect one of them.")
    figures = {"unit_cost": None} | {PLAN_NAMES.get(key, key): v for key, v in given.items()}

    if name == "turnover":
        return _turnover(figures, spell)
    if name == "stockout-cost":
        return _stockout_cost(figures)
    if name == "eoq":
        return _economic_order(by_formula("fixed", figures, settings), spell)
    return level_steps(by_formula(name, figures, settings))


def _amount(typed: Any, name: str) -> float:
    try:
        value = float(typed)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1e12:
        raise Refusal(f'{name} cannot be "{typed}".\nGive a number from 0 to 1e12, such as 12.5.')
    return value


def _apply(formula: Callable[..., Any], *values: float) -> float:
    return float(formula(*map(np.array, values)))


def _economic_order(figures: dict[str, Any], spell: Callable[[str], str]) -> list[Step]:
    for key in ("avg_demand", "order_cost", "unit_cost", "holding_rate"):
        if not figures[PLAN_NAMES.get(key, key)]:
            raise Refusal(f"With {spell(key)} at 0 no order size is best.\nGive a positive figure.")
    yearly, quantity = figures["avg_daily_demand"] * formulas.DAYS_IN_A_YEAR, figures["batch"]
    holding = _apply(formulas.carrying_cost, figures["unit_cost"], figures["holding_rate"])
    figures |= {
        "yearly_demand": yearly,
        "holding_cost": holding,
        "economic_order_quantity": quantity,
        "orders_a_year": yearly / quantity,
        "annual_ordering_cost": yearly / quantity * figures["order_cost"],
        "annual_carrying_cost": quantity / 2 * holding,
    }
    lines = {
        "yearly_demand": "365 * {avg_daily_demand}",
        "holding_cost": "{holding_rate} * {unit_cost}",
        "economic_order_quantity": "sqrt(2 * {yearly_demand} * {order_cost} / {holding_cost})",
        "orders_a_year": "{yearly_demand} / {economic_order_quantity}",
        "annual_ordering_cost": "{orders_a_year} * {order_cost}",
        "annual_carrying_cost": "{economic_order_quantity} / 2 * {holding_cost}",
    }
    return [step(name, formula, figures) for name, formula in lines.items()]


def _turnover(figures: dict[str, Any], spell: Callable[[str], str]) -> list[Step]:
    if not figures["stock_value"]:
        raise Refusal(f"With {spell('stock_value')} at 0 nothing turns.\nGive a positive figure.")
    turns = _apply(formulas.turnover, figures["cost_of_sales"], figures["stock_value"])
    figures |= {"turnover": turns, "days_of_stock": formulas.DAYS_IN_A_YEAR / (turns or math.nan)}
    steps = [step("turnover", "{cost_of_sales} / {stock_value}", figures)]
    return [*steps, step("days_of_stock", "365 / {turnover}", figures)] if turns else steps


def _stockout_cost(figures: dict[str, Any]) -> list[Step]:
    names = ("avg_daily_demand", "days_out", "unit_margin")
    figures["stockout_cost"] = _apply(formulas.stockout_cost, *(figures[name] for name in names))
    return [step("stockout_cost", "{avg_daily_demand} * {days_out} * {unit_margin}", figures)]
