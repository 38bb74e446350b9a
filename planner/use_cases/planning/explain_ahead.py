"""What `explain` says of the year ahead."""

from collections.abc import Iterator

from planner.db.database import Connection
from planner.db.results import one_item, outlook
from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.workings import Line
from planner.presenting.words import count, figure


def year_ahead_lines(connection: Connection, row: ItemPlan) -> Iterator[Line]:
    if not one_item.projection(connection, row["run_id"], row["item_id"]) or row["on_hand"] is None:
        return
    orders = outlook.planned_lines(connection, [row["item_id"]])
    noun = "transfer" if row["from_location"] else "order"
    if not orders:
        yield Line("planned", f"no {noun} in the next 12 months")
        return
    units = figure(sum(order.quantity for order in orders))
    yield Line("planned", f"{count(len(orders), noun)} in the next 12 months, of {units} in all")
    first = min(orders, key=lambda order: order.order_date)
    yield Line("the first", f"{figure(first.quantity)} on {first.order_date}, due {first.due_date}")
