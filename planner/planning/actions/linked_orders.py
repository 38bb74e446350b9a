"""Open orders, as the items that count on them see them."""

from dataclasses import replace

from planner.planning.actions.action import Situation
from planner.planning.supply.orders import OpenOrders


def with_linked_orders(now: Situation) -> Situation:
    """An order of a replaced SKU is its successor's.

    That of a kit is its parts' too, if the kits in stock run out before it is due.
    """
    items, orders, parts = now.items, now.orders, now.network.parts
    if not items.passes_on[orders.item].any():
        return now
    heirs = now.network.heirs(items.role)
    orders = OpenOrders.joined([orders[items.role[orders.item] != "replaced"], orders.moved(heirs)])
    lasts = now.demand_with_shops.whole_days_to_sell(now.stock.passed_on(items.reserved))
    awaited = orders[
        (items.role[orders.item] == "kit") & (orders.due > now.as_of + lasts[orders.item])
    ]
    orders = OpenOrders.joined([orders, awaited.moved(parts[~items.passes_on[parts.target]])])
    return replace(now, orders=orders.in_order())
