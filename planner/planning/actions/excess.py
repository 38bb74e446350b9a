"""Stock beyond what an item may keep."""

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import Flags, Floats, tidy, totals
from planner.planning.formulas import round_up

DAYS_TO_JUDGE = 56  # an item with less history may be new, and stocked for sales yet to come


def excess(now: Situation, days_of_history: Floats, buying: Flags) -> dict[str, Floats]:
    """The plan's columns. That of a replaced SKU shows on its successor."""
    items, settings = now.items, now.settings
    sold = round_up(now.demand_with_shops.over(settings.excess_days), settings.rounding)
    judged = (days_of_history >= np.minimum(DAYS_TO_JUDGE, settings.history_days)) & (
        items.role != "replaced"
    )
    is_stopped = ~items.active & ~items.passes_on  # it may keep nothing
    # What its shops lack is spoken for.
    above = (
        now.free_stock
        - np.maximum(now.levels.order_up_to, sold)
        + np.fmin(now.downstream_position, 0)
    )
    above = np.where(is_stopped, np.nan_to_num(now.free_stock), above)
    columns = beyond(above, now.stock.on_order, items.unit_cost, judged | is_stopped)
    quantity = columns["excess_quantity"]
    sku = items.sku_numbers()
    usable = np.nan_to_num(quantity) * (items.planned & ~items.is_unusable)
    spare = totals(sku, usable, len(items))[sku] - quantity * ~items.is_unusable
    return columns | {"spare_elsewhere": np.where(buying, tidy(spare), np.nan)}


def beyond(above: Floats, on_order: Floats, unit_cost: Floats, judged: Flags) -> dict[str, Floats]:
    """`above` is free stock less what the item may keep. Open orders first make up any lack."""
    quantity = tidy(np.maximum(above, 0) * judged)
    return {
        "excess_quantity": quantity,
        "excess_value": tidy(quantity * unit_cost),
        "excess_on_order": tidy(np.clip(above + on_order, 0, on_order) * judged),
    }
