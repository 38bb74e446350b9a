"""What a buyer needs beside the quantity: the day, the price, and who could be faster."""

from typing import Any

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import NEVER, Flags, Floats, tidy
from planner.planning.formulas import DAYS_IN_A_YEAR
from planner.planning.problems import Problems
from planner.planning.supply.offers import Purchases, cheapest


def priced(now: Situation, buying: Flags) -> dict[str, Floats]:
    """The plan's columns that follow from buying these items, or not."""
    items, purchase = now.items, now.purchase
    cheaper = buying & (purchase.unit_cost != items.unit_cost)
    risen = buying & (purchase.quantity != purchase.unbroken)
    pack_size = np.where(buying, purchase.pack_size, items.pack_size)
    packs = np.rint(np.where(buying, purchase.quantity, 0) / pack_size)
    return {
        "unit_cost": np.where(buying, purchase.unit_cost, items.unit_cost),
        "entry_cost": np.where(cheaper, items.unit_cost, np.nan),
        "unbroken_quantity": np.where(risen, purchase.unbroken, np.nan),
        "pack_size": pack_size,
        "order_packs": np.where(np.isnan(now.position), np.nan, packs),
    }


def faster_suppliers(now: Situation, buying: Flags, problems: Problems) -> dict[str, Any]:
    """Where stock runs out before the order could arrive, the cheapest offer that is in time."""
    items, (usual, others) = now.items, now.ways_to_buy
    supplier_id, (quantity, extra) = np.zeros(len(items), int), np.full((2, len(items)), np.nan)
    if len(others := others[buying[others.item]]):
        lasts = days_until_empty(now)
        late = now.days_to_arrive > lasts
        arrival = now.suppliers.days_to_arrive(others.supplier_id, now.as_of, others.lead_time_days)
        in_time = others[late[others.item] & (arrival <= lasts[others.item])]
        its_own = in_time.supplier_id == items.supplier_id[in_time.item]
        _warn_of_quicker_lots(cheapest(in_time[its_own]), len(items), problems)
        best = cheapest(in_time[~its_own])
        supplier_id[best.item], quantity[best.item] = best.supplier_id, best.quantity
        extra[best.item] = tidy(best.cost - usual.cost[best.item])
    return {
        "faster_supplier_id": supplier_id,
        "faster_quantity": quantity,
        "faster_extra_cost": extra,
    }


def _warn_of_quicker_lots(lots: Purchases, items: int, problems: Problems) -> None:
    quantity, days = np.zeros((2, items))
    quantity[lots.item], days[lots.item] = lots.quantity, lots.lead_time_days
    words = "stock runs out before this order comes, but its supplier delivers {} in {} days"
    problems.add("lead_time_by_quantity", quantity > 0, words, quantity, days)


def warn_of_orders_cut_short(now: Situation, buying: Flags, problems: Problems) -> None:
    words = "it needs {}, but its supplier takes longer for more than {}"
    needed, purchase = now.levels.order_up_to - now.position, now.purchase
    problems.add(
        "lead_time_by_quantity", buying & purchase.is_cut_short, words, needed, purchase.quantity
    )


def warn_of_what_would_not_sell(now: Situation, problems: Problems) -> None:
    items, needed = now.items, now.levels.reorder_point - now.position
    is_held_down = ~np.isnan(items.shelf_life_days) & (now.most_that_sells < needed)
    words = (
        "its shelf life of {} days keeps it below its reorder point, so it will run out more often"
    )
    problems.add(
        "short_shelf_life",
        is_held_down & (items.active_until == NEVER),
        words,
        items.shelf_life_days,
    )


def warn_of_large_minimums(now: Situation, buying: Flags, problems: Problems) -> None:
    minimum, yearly = now.items.min_order_quantity, now.demand.over(DAYS_IN_A_YEAR)
    large = (minimum > np.maximum(yearly, 1)) & ((yearly > 0) | buying)
    words = "the minimum order of {} is more than a year's demand of {}"
    problems.add("large_minimum", large, words, minimum, yearly.round(1))


def days_until_empty(now: Situation) -> Floats:
    """With the open orders that come in time."""
    lasts, before = now.demand.whole_days_to_sell(now.position), now.days_before_orders
    late = now.orders.due > now.as_of + before
    np.fmin.at(lasts, now.orders.item[late], before[late])
    return lasts
