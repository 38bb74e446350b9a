"""The planning formulas applied to a single item's figures, given by name."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from planner.planning.forecast.path import DemandPath
from planner.planning.history.statistics import DemandStatistics
from planner.planning.levels.levels import (
    batch,
    formula_safety_stock,
    least_safety_stock,
    set_levels,
)
from planner.planning.settings.definitions import KEYS, ItemSettings
from planner.planning.supply.lead_times import LeadTimes, protection_days

Kind = TypeVar("Kind", DemandStatistics, LeadTimes)


def by_formula(method: str, figures: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """The levels that a formula gives, with everything that they came from."""
    demand, lead = _build(DemandStatistics, figures), _lead_times(figures)
    given = _with_order_days({**given, "method": method}, figures)
    settings = ItemSettings.alike(1, given)
    path = DemandPath.flat(demand.avg_daily_demand)
    raw = formula_safety_stock(np.array([method]), path.rate, demand, lead, settings)
    levels = set_levels(path, raw, lead, _column(figures, "unit_cost"), settings)
    return with_settings({**figures, **_values(vars(levels)), "method": method}, given)


def with_settings(figures: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Add the settings to a plan's row, and the steps between them that a plan does not store."""
    settings = ItemSettings.alike(1, _with_order_days(given, figures))
    days = protection_days(_lead_times(figures), settings)
    flat = DemandPath.flat(_column(figures, "expected_daily_demand"))
    steady, shaped = batch(flat, days, _column(figures, "unit_cost"), settings), "shaped_batch"
    between = {
        "protection_days": days,
        "batch": steady if figures.get(shaped) is None else _column(figures, shaped),
        "fixed_stock": settings.safety_stock,
        "floor": least_safety_stock(_column(figures, "lead_time_demand"), settings),
    }
    return _values({key: getattr(settings, key) for key in KEYS} | between) | dict(figures)


def _with_order_days(given: Mapping[str, Any], figures: Mapping[str, Any]) -> Mapping[str, Any]:
    if not (gap := figures.get("order_gap_days")):
        return given
    return {**given, "review_days": max(given["review_days"], gap)}


def _lead_times(figures: Mapping[str, Any]) -> LeadTimes:
    return _build(LeadTimes, {**figures, "closed_days": figures.get("closed_days") or 0})


def _build(kind: type[Kind], figures: Mapping[str, Any]) -> Kind:
    return kind(**{field.name: _column(figures, field.name) for field in fields(kind)})


def _column(figures: Mapping[str, Any], name: str) -> Any:
    value = figures.get(name)
    return np.array([np.nan if value is None else value])


def _values(columns: Mapping[str, Any]) -> dict[str, Any]:
    values = {name: column.item() for name, column in columns.items()}
    return {k: None if isinstance(v, float) and math.isnan(v) else v for k, v in values.items()}
