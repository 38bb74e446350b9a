"""What to say of an inactive SKU's stock, from a row of explain_inactive.sql."""

from collections.abc import Mapping
from typing import Any

from planner.planning.actions.registry import ACTIONS
from planner.presenting.words import figure


def inactive_verdict(row: Mapping[str, Any]) -> str:
    if row["role"] == "replaced":
        return f"It is inactive. {ACTIONS['replaced'].verdict(row)}"
    if row["role"] == "kit":
        return "It is an inactive kit, so no parts are bought for it, and its stock is excess."
    return "It is inactive, so it is never bought. Its free stock and its open orders are excess."


def inactive_stock_lines(row: Mapping[str, Any]) -> dict[str, str]:
    lines = {}
    if row["joined_locations"]:
        lines["one item with"] = row["joined_locations"]
    if row["on_hand"] is None:
        lines["on hand"] = "there is no stock figure"
    else:
        lines["on hand"] = f"{figure(row['on_hand'])}, last counted on {row['counted_on']}"
    if row["reserved"]:
        lines["reserved"] = figure(row["reserved"])
    if row["linked_on_hand"]:
        lines["linked stock"] = f"{figure(row['linked_on_hand'])}, under the codes that it replaces"
    lines["on order"] = figure(row["on_order"])
    if row["days_of_cover"]:
        lines["still sells"] = (
            f"{figure(row['avg_daily_demand'])} a day, "
            f"so its stock lasts {figure(round(row['days_of_cover'], 1))} days"
        )
    if row["role"] != "replaced":
        worth = f", worth {figure(row['excess_value'])}," if row["excess_value"] else ""
        lines["excess"] = (
            f"{figure(row['excess_quantity'])} in stock{worth} "
            f"and {figure(row['excess_on_order'])} on order"
        )
    return lines
