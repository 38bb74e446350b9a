"""From demand and lead time to safety stock, reorder point and order-up-to level."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning import formulas
from planner.planning.arrays import Columns, Flags, Floats, Ints, Texts, tidy
from planner.planning.forecast.path import DemandPath
from planner.planning.formulas import round_up
from planner.planning.history.statistics import DemandStatistics
from planner.planning.periods import DAY
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings, needed_by
from planner.planning.settings.methods import FORMULAS, TEXTBOOK
from planner.planning.supply.lead_times import LeadTimes, protection_days


@dataclass(frozen=True)
class Levels(Columns):
    expected_daily_demand: Floats
    lead_time_demand: Floats
    raw_safety_stock: Floats
    safety_stock: Floats
    reorder_point: Floats
    order_up_to: Floats
    safety_stock_value: Floats
    annual_carrying_cost: Floats

    def without(self, rows: Flags) -> "Levels":
        """These items keep no stock of their own."""
        demand = ("expected_daily_demand", "lead_time_demand")
        stock = {name: level * ~rows for name, level in vars(self).items() if name not in demand}
        return replace(self, **stock)


def choose_methods(
    settings: ItemSettings, too_young: Flags, period: Ints, only_forecast: Flags, problems: Problems
) -> Texts:
    """`only_forecast` are the items with a forecast of the user's, and no sales to go by."""
    asked = settings.method
    method = np.where(asked == "auto", "calibrated", asked)
    young = (asked == "auto") & too_young
    method[young] = np.where(period == DAY, "days_of_demand", TEXTBOOK)[young]
    method[only_forecast & np.isin(asked, ("auto", "calibrated"))] = "days_of_demand"
    words = "it has no recent sales to calibrate on, so days_of_demand is used"
    problems.add("method_changed", only_forecast & (asked == "calibrated"), words)
    for name in FORMULAS:
        for key in needed_by(name):
            lacking = (asked == name) & np.isnan(getattr(settings, key))
            method[lacking] = "days_of_demand"
            words = f"the method {name} needs the setting {key}, so days_of_demand is used"
            problems.add("method_changed", lacking, words)
    return method


def formula_safety_stock(
    method: Texts,
    path: DemandPath,
    demand: DemandStatistics,
    lead: LeadTimes,
    settings: ItemSettings,
) -> Floats:
    """Raw safety stock by each item's formula. The textbook's where the method is no formula."""
    days = protection_days(lead, settings)
    known = vars(demand) | vars(lead) | vars(settings)
    known |= {"protection_days": days, "expected_daily_demand": path.mean(days)}
    known["max_lead_time_days"] = lead.max_lead_time_days + lead.closed_days
    by_method = {
        name: formula.safety_stock(*(known[argument] for argument in formula.arguments))
        for name, formula in FORMULAS.items()
    }
    chosen = [method == name for name in by_method]
    return np.select(chosen, list(by_method.values()), by_method[TEXTBOOK])


def batch(path: DemandPath, days: Floats, unit_cost: Floats, settings: ItemSettings) -> Floats:
    """The units in one order, which arrives after so many days.

    It is the economic quantity where the costs for that are known.
    """
    economic = formulas.economic_order_quantity(
        path.mean(days) * formulas.DAYS_IN_A_YEAR,
        settings.order_cost,
        formulas.carrying_cost(unit_cost, settings.holding_rate),
    )
    return np.where(np.isnan(economic), path.over(settings.order_cover_days, after=days), economic)


def least_safety_stock(lead_time_demand: Floats, settings: ItemSettings) -> Floats:
    """Under `auto`, safety_stock and min_level are floors. NaN where there is none."""
    floor = np.fmax(settings.safety_stock, settings.min_level - lead_time_demand)
    return np.where(settings.method == "auto", floor, np.nan)


def set_levels(
    path: DemandPath, raw: Floats, lead: LeadTimes, unit_cost: Floats, settings: ItemSettings
) -> Levels:
    step, days = settings.rounding, protection_days(lead, settings)
    daily_demand = path.mean(days)
    lead_time_demand = daily_demand * days
    floored = np.fmax(raw, least_safety_stock(lead_time_demand, settings))
    safety_stock = round_up(np.maximum(floored, 0), step)
    reorder_point = round_up(np.maximum(tidy(lead_time_demand + floored), 0), step)
    order_up_to = np.where(
        np.isnan(settings.max_level),
        tidy(reorder_point + round_up(batch(path, days, unit_cost, settings), step)),
        np.maximum(settings.max_level, reorder_point),
    )
    value = tidy(safety_stock * unit_cost)
    cost = tidy(formulas.carrying_cost(value, settings.holding_rate))
    return Levels(
        daily_demand, lead_time_demand, raw, safety_stock, reorder_point, order_up_to, value, cost
    )
