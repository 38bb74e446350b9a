"""Size an order for the demand that is left when it arrives.

A reorder point covers the days until then. If those hold a peak that the stock cannot serve, the
sales are lost, and an order for them would come too late.
"""

from dataclasses import replace

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import Flags, Floats, ratio
from planner.planning.forecast.path import DemandPath
from planner.planning.levels.all_methods import Sized
from planner.planning.levels.levels import set_levels
from planner.planning.periods import WEEK
from planner.planning.supply.lead_times import protection_days

SLIGHT_FALL = 0.75  # demand that keeps this share of its rate changes nothing


def sized_for_arrival(now: Situation, sized: Sized, loses_sales: Flags) -> tuple[Situation, Floats]:
    """With lower levels, and by how much each reorder point is lower."""
    too_late, path = np.zeros(len(now.items)), sized.coming.path
    # A source's position counts what its shops lack of their levels, so those come first.
    for rows in (loses_sales & ~now.items.is_source, loses_sales & now.items.is_source):
        if rows.any() and (in_all := _too_late(now, path) * rows).any():
            less = np.minimum(in_all, _exact_point(now).clip(0).round(6))
            raw = now.levels.raw_safety_stock - less
            levels = set_levels(
                path,
                raw,
                now.lead,
                now.items.unit_cost,
                now.settings,
                sized.claimed,
                sized.in_batches,
            )
            passing_lack = now.passing_lack + np.floor(in_all - less)
            now = replace(
                now, levels=levels.without(now.items.passes_on), passing_lack=passing_lack
            )
            too_late += less
    return now, too_late


def _exact_point(now: Situation) -> Floats:
    return now.levels.lead_time_demand + now.levels.raw_safety_stock


def _too_late(now: Situation, path: DemandPath) -> Floats:
    """What a reorder point has beyond the stock that can be sold first, and the need after that."""
    days = protection_days(now.lead, now.settings)
    arrival, weeks = days - now.settings.review_days, np.ceil(days / WEEK) * WEEK
    left = ratio(path.over(weeks, after=arrival), path.over(weeks), 1)
    sold_first = np.clip(now.position - now.levels.promised, 0, path.over(arrival))
    # What its shops lack is for the peak too.
    need = _exact_point(now) + np.fmax(-now.downstream_position, 0)
    too_late: Floats = np.fmax(need.clip(0) * (1 - left / SLIGHT_FALL) - sold_first, 0)
    return too_late.round(6)
