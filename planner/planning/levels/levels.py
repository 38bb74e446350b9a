"""From demand and lead time to safety stock, reorder point and order-up-to level."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning import formulas
from planner.planning.arrays import Columns, Flags, Floats, Ints, Texts, tidy
from planner.planning.forecast.path import DemandPath, Span
from planner.planning.formulas import round_up
from planner.planning.history.statistics import DemandStatistics
from planner.planning.periods import DAY
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings, needed_by
from planner.planning.settings.methods import FORMULAS, TEXTBOOK, methods_using
from planner.planning.supply.lead_times import LeadTimes, protection_days


@dataclass(frozen=True)
class Claimed(Columns):
    """What demand on known days asks of a reorder point. See claims.py."""

    on_top: Floats  # of the forecast, for customer orders
    orders: Floats  # all of them, which is the least that it may be
    brought_forward: Floats  # for the peaks of an own forecast. Below zero, a shop has them.


@dataclass(frozen=True)
class OrderLevels:
    reorder_point: Floats
    order_up_to: Floats
    promised: Floats  # the part of both that is there for customer orders
    brought_forward: Floats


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
    promised: Floats
    brought_forward: Floats

    def without(self, rows: Flags) -> "Levels":
        """These items keep no stock of their own."""
        demand = ("expected_daily_demand", "lead_time_demand")
        stock = {name: level * ~rows for name, level in vars(self).items() if name not in demand}
        return replace(self, **stock)


def choose_methods(
    settings: ItemSettings,
    too_young: Flags,
    period: Ints,
    only_forecast: Flags,
    only_borrowed: Flags,
    problems: Problems,
) -> Texts:
    """`only_forecast` are the items with a forecast of the user's, and no sales to go by.

    `only_borrowed` are those among them that are planned like another.
    """
    asked = settings.method
    method = np.where(asked == "auto", "calibrated", asked)
    young = (asked == "auto") & too_young
    method[young] = np.where(period == DAY, "days_of_demand", TEXTBOOK)[young]
    method[only_forecast & np.isin(asked, ("auto", "calibrated"))] = "days_of_demand"
    words = "it has no recent sales to calibrate on, so days_of_demand is used"
    problems.add("method_changed", only_forecast & (asked == "calibrated"), words)
    by_spread = np.isin(
        asked, methods_using("std_daily_demand") + methods_using("max_daily_demand")
    )
    method[only_borrowed & by_spread] = "days_of_demand"
    words = "it has no sales of its own to measure, so days_of_demand is used"
    problems.add("method_changed", only_borrowed & by_spread, words)
    for name in FORMULAS:
        for key in needed_by(name):
            lacking = (asked == name) & np.isnan(getattr(settings, key))
            method[lacking] = "days_of_demand"
            words = f"the method {name} needs the setting {key}, so days_of_demand is used"
            problems.add("method_changed", lacking, words)
    return method


def formula_safety_stock(
    method: Texts,
    daily_demand: Floats,
    demand: DemandStatistics,
    lead: LeadTimes,
    settings: ItemSettings,
) -> Floats:
    """Raw safety stock by each item's formula, at its expected demand. NaN where it has none."""
    known = vars(demand) | vars(lead) | vars(settings)
    known["protection_days"] = protection_days(lead, settings)
    known["expected_daily_demand"] = daily_demand
    known["max_lead_time_days"] = lead.max_lead_time_days + lead.closed_days
    raw = np.full(daily_demand.shape, np.nan)
    for name in FORMULAS.keys() & set(method.tolist()):
        arguments = (known[argument] for argument in FORMULAS[name].arguments)
        np.copyto(raw, FORMULAS[name].safety_stock(*arguments), where=method == name)
    return raw


def batch(
    path: DemandPath, days: Floats, unit_cost: Floats, settings: ItemSettings, after: Span = 0
) -> Floats:
    """The units in one order, which arrives so many days after it is placed.

    It is the economic quantity where the costs for that are known.
    """
    to_last = path.over(settings.order_cover_days, after + days)
    if np.isnan(settings.order_cost).all():
        return to_last
    economic = formulas.economic_order_quantity(
        path.mean(days, after) * formulas.DAYS_IN_A_YEAR,
        settings.order_cost,
        formulas.carrying_cost(unit_cost, settings.holding_rate),
    )
    return np.where(np.isnan(economic), to_last, economic)


def least_safety_stock(lead_time_demand: Floats, settings: ItemSettings) -> Floats:
    """Under `auto`, safety_stock and min_level are floors. NaN where there is none."""
    floor = np.fmax(settings.safety_stock, settings.min_level - lead_time_demand)
    return np.where(settings.method == "auto", floor, np.nan)


def order_levels(
    lead_time_demand: Floats,
    raw: Floats,
    units: Floats,
    settings: ItemSettings,
    claimed: Claimed | None,
) -> OrderLevels:
    """`units` are those of the batch."""
    step, promised, earlier = settings.rounding, *np.zeros((2, len(settings)))
    floored = np.fmax(raw, least_safety_stock(lead_time_demand, settings))
    point = np.maximum(tidy(lead_time_demand + floored), 0)
    if claimed is not None:
        earlier = np.where(
            settings.method == "min_max", 0, np.fmax(claimed.brought_forward, -point)
        )
        promised = tidy(np.maximum(claimed.on_top, claimed.orders - point - earlier))
        point = tidy(point + earlier + promised)
    reorder_point = round_up(point, step)
    order_up_to = np.where(
        np.isnan(settings.max_level),
        tidy(reorder_point + round_up(units, step)),
        np.maximum(settings.max_level + promised, reorder_point),
    )
    return OrderLevels(reorder_point, order_up_to, promised, earlier)


def set_levels(
    path: DemandPath,
    raw: Floats,
    lead: LeadTimes,
    unit_cost: Floats,
    settings: ItemSettings,
    claimed: Claimed | None = None,
    in_batches: DemandPath | None = None,
) -> Levels:
    """`in_batches` is the part of the path that is bought ahead, if that is not all of it."""
    days = protection_days(lead, settings)
    daily_demand = path.mean(days)
    lead_time_demand = daily_demand * days
    floored = np.fmax(raw, least_safety_stock(lead_time_demand, settings))
    safety_stock = round_up(np.maximum(floored, 0), settings.rounding)
    value = tidy(safety_stock * unit_cost)
    units = batch(path if in_batches is None else in_batches, days, unit_cost, settings)
    return Levels(
        expected_daily_demand=daily_demand,
        lead_time_demand=lead_time_demand,
        raw_safety_stock=raw,
        safety_stock=safety_stock,
        safety_stock_value=value,
        annual_carrying_cost=tidy(formulas.carrying_cost(value, settings.holding_rate)),
        **vars(order_levels(lead_time_demand, raw, units, settings, claimed)),
    )
