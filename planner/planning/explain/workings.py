"""The formulas with their numbers filled in. They quote results, and work none of them out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.planning import formulas
from planner.planning.settings.methods import FORMULAS
from planner.presenting.words import figure

# A figure's name in braces stands for its symbol in the formula, and then for its value.
SYMBOLS = {
    "expected_daily_demand": "d",
    "avg_daily_demand": "d",
    "std_daily_demand": "sd",
    "max_daily_demand": "max demand",
    "avg_lead_time_days": "L",
    "std_lead_time_days": "sL",
    "max_lead_time_days": "max lead time",
    "protection_days": "P",
    "safety_factor": "z",
    "fixed_stock": "the setting safety_stock",
}
CALIBRATED = "{needed_level} - {lead_time_demand}"
FLOORS = {"fixed_stock": "{fixed_stock}", "min_level": "{min_level} - {lead_time_demand}"}
ECONOMIC_BATCH = (
    "sqrt(2 * 365 * {expected_daily_demand} * {order_cost} / ({holding_rate} * {unit_cost}))"
)


@dataclass(frozen=True)
class Step:
    name: str
    value: float
    formula: str  # in symbols
    numbers: str  # the same, filled in

    @property
    def working(self) -> str:
        return f"{self.formula} = {self.numbers}"

    def __str__(self) -> str:
        sides = [self.formula, self.numbers, shown(self.name, self.value)]
        return " = ".join(dict.fromkeys(sides))


def step(name: str, formula: str, figures: Mapping[str, Any]) -> Step:
    symbols = {key: SYMBOLS.get(key, key.replace("_", " ")) for key in figures}
    numbers = {key: shown(key, v) for key, v in figures.items() if isinstance(v, int | float)}
    return Step(name, figures[name], formula.format_map(symbols), formula.format_map(numbers))


def shown(name: str, value: float) -> str:
    """Shares and z keep more digits, since a little of them moves the result a lot."""
    exact = name in ("service_level", "holding_rate", "safety_factor")
    return f"{value:.5g}" if exact else figure(value)


def is_shaped(figures: Mapping[str, Any]) -> bool:
    """Whether expected demand differs from one coming day to another."""
    return figures.get("usual_daily_demand") is not None


def is_held_down(figures: Mapping[str, Any]) -> bool:
    """Whether a shelf life or a last day keeps its order from reaching the order-up-to level."""
    most, position = figures["most_that_sells"], figures["inventory_position"]
    if most is None or position is None:
        return False
    short, step = figures["order_up_to"] - position, figures["pack_size"] or figures["rounding"]
    return bool(most < formulas.round_up(np.array(short), np.array(step)))


def level_steps(figures: Mapping[str, Any]) -> list[Step]:
    """From the columns of a plan's row, its settings, `protection_days` and `batch`."""
    working = (
        CALIBRATED if figures["method"] == "calibrated" else FORMULAS[figures["method"]].working
    )
    figures = dict(figures) | {
        "safety_factor": formulas.safety_factor(np.array(figures["service_level"])).item(),
        "needed_level": round(figures["lead_time_demand"] + figures["raw_safety_stock"], 6) + 0.0,
    }
    economic = (
        figures["order_cost"] is not None and figures["unit_cost"] and figures["holding_rate"]
    )
    capped, priced = figures["max_level"] is not None, figures["unit_cost"] is not None
    cover = "{expected_daily_demand} * {order_cover_days}"
    if is_shaped(figures):
        cover = "demand from day {protection_days} to {protection_days} + {order_cover_days}"
    up_to = "max({max_level}, {reorder_point})" if capped else "{reorder_point} + up({batch})"
    raw = "{raw_safety_stock}"
    floors = [words for key, words in FLOORS.items() if figures[key] is not None]
    if floored := figures["floor"] is not None:
        raw = f"max({raw}, {{floor}})"
    if closed := figures.get("closed_days"):
        working = working.replace("{review_days}", "{review_days} + {closed_days}")
    claims = "".join(f" + {{{key}}}" for key in ("brought_forward", "promised") if figures.get(key))
    if capped and figures.get("promised"):
        up_to = "max({max_level} + {promised}, {reorder_point})"
    lines = {
        "protection_days": "{avg_lead_time_days} + {review_days}"
        + " + {closed_days}" * bool(closed),
        "lead_time_demand": "{expected_daily_demand} * {protection_days}",
        "safety_factor": "{safety_factor}" in working and "normal quantile of {service_level}",
        "raw_safety_stock": working,
        "floor": floored and (f"max({', '.join(floors)})" if len(floors) > 1 else floors[0]),
        "safety_stock": f"up(max({raw}, 0))",
        "reorder_point": f"up({{lead_time_demand}} + {raw}{claims})",
        "batch": not capped and (ECONOMIC_BATCH if economic else cover),
        "order_up_to": up_to + " - {covered_by_kits}" * bool(figures.get("covered_by_kits")),
        "safety_stock_value": priced and "{safety_stock} * {unit_cost}",
        "annual_carrying_cost": priced and "{safety_stock_value} * {holding_rate}",
    }
    if figures["needed_level"] < 0 and not floored:
        lines["reorder_point"] = "max({lead_time_demand} + {raw_safety_stock}, 0)" + claims
    return [step(name, formula, figures) for name, formula in lines.items() if formula]


def stock_steps(figures: Mapping[str, Any]) -> list[Step]:
    if figures["on_hand"] is None:
        return []
    wanted = "{order_up_to} - {inventory_position}"
    if is_held_down(figures):
        wanted = f"min({wanted}, {{most_that_sells}})"
    if figures["min_order_quantity"]:
        wanted = f"max({wanted}, {{min_order_quantity}})"
    packs = " to packs of {pack_size}" if figures["pack_size"] else ""
    is_rounded_down = (
        is_held_down(figures) and figures["order_quantity"] < figures["most_that_sells"]
    )
    wanted = f"{'down' if is_rounded_down else 'up'}({wanted}){packs}"
    if figures["unbroken_quantity"]:
        wanted = f"the price break above {wanted}"
    if figures["action"] == "transfer":
        wanted += " - {sent_otherwise}" * bool(figures["sent_otherwise"])
        wanted += ", or its share of less"
    figures = {
        **figures,
        "expiring": (figures["expiring_quantity"] or 0) - (figures["expiring_later"] or 0),
    }
    usable = "{on_hand} - {expiring}" if figures["expiring"] else "{on_hand}"
    stock = usable + " + {linked_on_hand}" if figures["linked_on_hand"] else usable
    stock = stock if stock == "{on_hand}" else f"({stock})"
    lasts = (
        f"days until demand exceeds {stock}"
        if is_shaped(figures)
        else stock + " / {expected_daily_demand}"
    )
    linked = (
        f" + {{{name}}}" for name in ("linked_position", "downstream_position") if figures[name]
    )
    lines = {
        "inventory_position": usable + " - {reserved} + {on_order}" + "".join(linked),
        "days_of_cover": figures["days_of_cover"] and lasts,
        "order_quantity": figures["order_quantity"] and not figures["role"] and wanted,
    }
    return [step(name, formula, figures) for name, formula in lines.items() if formula]
