"""What lies ahead of one item: its planned lines, its customers' orders, and its lots."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.db.database import Connection
from planner.db.results import one_item, outlook
from planner.db.results.one_item import Lot, Projection
from planner.db.results.outlook import PlannedLine
from planner.planning.arrays import as_date
from planner.planning.explain.stored import ItemPlan
from planner.planning.inputs import Inputs


class CustomerOrder(NamedTuple):
    due_date: date
    order_number: str
    quantity: float
    short_quantity: float
    customer: str | None


@dataclass(frozen=True)
class ItemAhead:
    projection: Projection | None
    """None in a plan of an earlier release."""
    lines: list[PlannedLine]
    """Its planned orders or transfers."""
    shops: list[ItemPlan]
    """The plans of the locations that it supplies."""
    sends: list[PlannedLine]
    """Their planned transfers."""
    customer_orders: list[CustomerOrder]
    lots: list[Lot]


def item_ahead(
    connection: Connection,
    inputs: Inputs,
    row: int,
    plan: ItemPlan,
    everywhere: list[ItemPlan],
) -> ItemAhead:
    """`everywhere` has the plans of its SKU at all locations."""
    shops = [each for each in everywhere if each["from_location"] == plan["location"]]
    lines = outlook.planned_lines(connection, [each["item_id"] for each in (plan, *shops)])
    return ItemAhead(
        projection=one_item.projection(connection, plan["run_id"], plan["item_id"]),
        lines=[line for line in lines if line.item_id == plan["item_id"]],
        shops=shops,
        sends=[line for line in lines if line.item_id != plan["item_id"] and line.is_transfer],
        customer_orders=_customer_orders(connection, inputs, row, plan),
        lots=one_item.lots(connection, members_of(plan), plan["as_of"]),
    )


def members_of(plan: ItemPlan) -> list[int]:
    """The item, and those at the locations that are joined to its own."""
    return [plan["item_id"], *(plan["joined_item_ids"] or ())]


def _customer_orders(
    connection: Connection, inputs: Inputs, row: int, plan: ItemPlan
) -> list[CustomerOrder]:
    orders = inputs.own.customer_orders
    orders = orders[orders.item == row]
    if not len(orders):
        return []
    quantities: dict[tuple[str, date], float] = defaultdict(float)
    for number, due, units in zip(
        orders.order_number, orders.due_date, orders.quantity, strict=True
    ):
        quantities[str(number), as_date(int(due))] += float(units)
    customers = one_item.customers(connection, members_of(plan))
    short = one_item.shortfalls(connection, plan["run_id"], members_of(plan))
    return sorted(
        CustomerOrder(due, number, units, short.get((number, due), 0), customers.get((number, due)))
        for (number, due), units in quantities.items()
    )
