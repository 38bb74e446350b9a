"""The demand that a stored plan expects of one item, read back from its row."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy

from planner.planning.arrays import Floats, day_number, ratio, totals
from planner.planning.dated import Dated
from planner.planning.forecast.path import DemandPath
from planner.planning.levels.calibrated import USUAL_ENDS
from planner.planning.outlook_rows import WEEKS


def weekly_demand(plan: Mapping[str, Any]) -> Floats:
    """A plan of an earlier release has fewer weeks."""
    weeks = plan["weeks"] or []
    return np.array([*weeks, *[7 * _usual(plan)] * (WEEKS - len(weeks))], dtype=np.float64)


def stored_dated(plan: Mapping[str, Any]) -> Dated:
    """What customer orders have added to the weeks."""
    day = np.array(plan["dated_days"] or [], np.int64)
    return Dated(np.zeros_like(day), day, np.array(plan["dated_quantities"] or [], np.float64))


def stored_path(plan: Mapping[str, Any]) -> DemandPath:
    """Each week's demand, shared among its days by the weekdays and the events that are stored."""
    day = day_number(plan["as_of"]) + np.arange(7 * WEEKS)
    weight = np.tile(np.array(plan["weekdays"] or [1] * 7, dtype=np.float64), WEEKS)
    lift = np.ones(len(day))  # of the events that are about only a share of its demand
    for event in plan["events"] or ():
        inside, share = (
            (day >= event["first_day"]) & (day <= event["last_day"]),
            event.get("share", 1),
        )
        if share == 1:
            weight[inside] *= event["factor"]
        else:
            lift[inside] += share * (event["factor"] - 1)
    if plan["last_day"]:
        weight[day > day_number(plan["last_day"])] = 0
    weight = (weight * lift.clip(0)).reshape(WEEKS, 7)
    dated = stored_dated(plan)
    forecast = weekly_demand(plan) - _by_week(dated)
    daily = ratio(weight, weight.sum(axis=1, keepdims=True), 1 / 7) * forecast[:, None]
    daily = (daily.ravel() + totals(dated.day, dated.quantity, 7 * WEEKS)).clip(0)
    afterwards = 0.0 if plan["last_day"] else _usual(plan)
    return DemandPath.of(daily[None], np.array([afterwards]))


def weekly_range(plan: Mapping[str, Any]) -> tuple[Floats, Floats]:
    """Where most weeks fall, by a gamma with the item's variance for each unit sold."""
    by_lead_time = (plan["expected_daily_demand"] * plan["std_lead_time_days"]) ** 2
    spread = (plan["demand_dispersion"] or 0) - by_lead_time / (plan["lead_time_demand"] or 1)
    weeks, firm = weekly_demand(plan), _by_week(stored_dated(plan))
    if spread < 1e-3:
        return weeks, weeks
    shape = (weeks - firm).clip(0) / spread
    low, high = (
        firm + np.nan_to_num(scipy.special.gammaincinv(shape, end)) * spread for end in USUAL_ENDS
    )
    return low.clip(0), high.clip(0)


def _by_week(dated: Dated) -> Floats:
    return totals(dated.day // 7, dated.quantity, WEEKS)


def _usual(plan: Mapping[str, Any]) -> float:
    usual = plan["usual_daily_demand"]
    return float(plan["expected_daily_demand"] if usual is None else usual)
