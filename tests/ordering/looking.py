"""What a buyer and an analyst see of the orders."""

import json


def lines(planner, po="P1"):
    """State, and what is ordered, received and open, by SKU."""
    query = """
        SELECT sku, state, ordered_quantity, received_quantity, open_quantity
        FROM order_lines WHERE po = %s
    """
    return {row.pop("sku"): tuple(row.values()) for row in planner.sql(query, [po])}


def to_buy(planner):
    found = json.loads(planner("buy-list", "--format=json").out)
    return {line["sku"]: line["order_quantity"] for line in found}


def stock(planner, item):
    """On hand and on order, by the plan."""
    row = planner.plan()[item]
    return row["on_hand"], row["on_order"]


def history(planner, po="P1"):
    found = json.loads(planner("order", "history", po, "--format=json").out)
    return [(row["change"], row["sku"], row["detail"]) for row in found]
