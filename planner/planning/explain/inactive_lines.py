"""What to say of an inactive SKU's stock."""

from collections.abc import Iterator

from planner.planning.actions.registry import ACTIONS
from planner.planning.explain.stored import InactiveStock
from planner.planning.explain.workings import Line, fact
from planner.presenting.words import figure


def inactive_verdict(row: InactiveStock) -> str:
    if row["role"] == "replaced":
        return f"It is inactive. {ACTIONS['replaced'].verdict(row)}"
    if row["role"] == "kit":
        return "It is an inactive kit, so no parts are bought for it, and its stock is excess."
    return "It is inactive, so it is never bought. Its free stock and its open orders are excess."


def inactive_stock_lines(row: InactiveStock) -> Iterator[Line]:
    if row["joined_locations"]:
        yield Line("one item with", row["joined_locations"])
    if row["on_hand"] is None:
        yield Line("on hand", "there is no stock figure")
    else:
        yield fact("on_hand", row["on_hand"], f", last counted on {row['counted_on']}")
    if row["reserved"]:
        yield fact("reserved", row["reserved"])
    if row["linked_on_hand"]:
        yield fact("linked_stock", row["linked_on_hand"], ", under the codes that it replaces")
    yield fact("on_order", row["on_order"])
    if row["days_of_cover"]:
        daily, days = figure(row["avg_daily_demand"]), figure(round(row["days_of_cover"], 1))
        yield Line("still sells", f"{daily} a day, so its stock lasts {days} days")
    if row["role"] != "replaced":
        worth = f", worth {figure(row['excess_value'])}," if row["excess_value"] else ""
        in_stock, on_order = figure(row["excess_quantity"]), figure(row["excess_on_order"])
        yield Line("excess", f"{in_stock} in stock{worth} and {on_order} on order")
