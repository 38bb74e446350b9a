"""What `explain` says of an item's open orders, as they are now."""

from planner.db.database import Connection
from planner.db.orders import advice
from planner.db.orders.lines import waiting_at
from planner.db.results import revised_plans
from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.workings import Line
from planner.presenting.words import figure, some_of
from planner.use_cases.buying.list_alerts import OpenOrder, orders_of

ORDERS_NAMED = 20


def order_lines(connection: Connection, row: ItemPlan) -> list[Line]:
    run_id, item_id = row["run_id"], row["item_id"]
    advised = advice.of_item(connection, run_id, item_id)
    orders, lines = orders_of(connection, run_id, [item_id])[item_id], dict[str, str]()
    for order in orders[:ORDERS_NAMED]:
        own = [
            each
            for each in advised
            if (each.order_id, each.due_date) == (order.order_id, order.due_date)
        ]
        words = "; ".join([_lot(order), *map(_advice, own)])
        label = f"order {order.po}"
        lines[label] = f"{lines[label]}. And {words}" if label in lines else words
    if more := orders[ORDERS_NAMED:]:
        lines["and"] = f"{len(more):,} more"
    if waiting := waiting_at(connection, item_id):
        transfers = [f"{figure(each.quantity)} on {each.po} to {each.location}" for each in waiting]
        lines["spoken for"] = f"{some_of(transfers)}: not shipped yet, and so reserved here"
    revised = revised_plans.of_item(connection, item_id)
    if revised and revised.on_hand is not None and _has_moved(revised, row):
        to_order = (
            f", so {figure(revised.order_quantity)} are asked for" if revised.order_quantity else ""
        )
        position = figure(revised.inventory_position or 0)
        lines["since the run"] = (
            f"an order has changed. There are now {figure(revised.on_hand)} on hand, and the "
            f"position is {position}{to_order}. The list goes by that"
        )
    return [Line(label, words) for label, words in lines.items()]


def _has_moved(revised: revised_plans.RevisedPlan, row: ItemPlan) -> bool:
    at_the_run = row["on_hand"], row["inventory_position"]
    return (revised.on_hand, revised.inventory_position) != at_the_run


def _lot(order: OpenOrder) -> str:
    words = [figure(order.quantity) + (f" of {order.other_sku}" if order.other_sku else "")]
    words.append(f"due {order.due_date}")
    if not order.shipped:
        words.append("not shipped yet")
    if order.forgotten:
        words.append("too long overdue to count")
    return ", ".join(words)


def _advice(row: advice.Advice) -> str:
    match row.advice:
        case "expedite":
            worth = f", worth {figure(row.sales_at_risk)}," if row.sales_at_risk else ""
            return (
                f"late: {figure(row.units_at_risk or 0)} of them{worth} are wanted before they come"
            )
        case "late":
            return "late, but stock lasts"
        case "cancel":
            return f"{figure(row.quantity)} are not needed"
        case _:
            return f"not needed before {row.needed_on}" if row.needed_on else "not needed for years"
