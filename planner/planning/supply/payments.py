"""What is still to be paid for the orders that have been placed."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import NEVER, Columns, Floats, Ints
from planner.planning.formulas import whole_days
from planner.planning.inputs import Inputs, Items, RunParameters
from planner.planning.settings.definitions import ItemSettings
from planner.planning.supply.lead_times import LeadTimes
from planner.planning.supply.orders import due_dates, is_forgotten
from planner.planning.supply.stock import Stock
from planner.planning.terms import Suppliers


@dataclass(frozen=True)
class Unpaid(Columns):
    item: Ints
    supplier_id: Ints
    day: Ints  # on which it falls due, counted from the run's date
    amount: Floats


def payment_day(suppliers: Suppliers, supplier_id: Ints, ordered: Ints, comes: Ints) -> Ints:
    """Payment in advance is never before the order."""
    day: Ints = np.maximum(comes + suppliers.payment_days(supplier_id), ordered)
    return day


def unpaid(
    inputs: Inputs, lead: LeadTimes, settings: ItemSettings, stock: Stock, parameters: RunParameters
) -> Unpaid:
    """Whatever fell due before the run's date is taken to be paid. An overdue order comes today."""
    lines, as_of = inputs.orders[inputs.orders.from_item_id == 0], parameters.as_of
    is_open = lines.receipt_date == NEVER
    due = due_dates(lines.order_date, lines.due_date, lead.avg_lead_time_days[lines.item])
    comes = np.where(is_open, np.maximum(due, as_of), lines.receipt_date)
    day = payment_day(parameters.suppliers, lines.supplier_id, lines.order_date, comes) - as_of
    is_given_up = is_open & is_forgotten(due, settings.max_overdue_days[lines.item], as_of)
    usual_cost = inputs.items.unit_cost[lines.item]
    cost = np.where(np.isnan(lines.agreed_cost), usual_cost, lines.agreed_cost)
    bills = Unpaid(lines.item, lines.supplier_id, day, np.nan_to_num(lines.quantity * cost))
    return Unpaid.joined(
        [
            bills[(day >= 0) & ~is_given_up],
            _of_incoming(inputs.items, lead, stock, parameters.suppliers),
        ]
    )


def _of_incoming(items: Items, lead: LeadTimes, stock: Stock, suppliers: Suppliers) -> Unpaid:
    """What only a stock figure knows of comes after the lead time."""
    item = np.flatnonzero((stock.unlisted_incoming > 0) & items.is_bought)
    supplier_id, comes = items.supplier_id[item], whole_days(lead.avg_lead_time_days[item])
    day = payment_day(suppliers, supplier_id, np.zeros_like(comes), comes)
    amount = np.nan_to_num(stock.unlisted_incoming * items.unit_cost)[item]
    return Unpaid(item, supplier_id, day, amount)
