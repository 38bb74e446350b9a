"""From a chunk's records as they are stored to the inputs of planning."""

from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Ints
from planner.planning.inputs import Inputs, Items, OrderLines
from planner.planning.network.joining import join
from planner.planning.periods import period_start
from planner.planning.supply.offers import apply_offers, has_a_choice


def assemble(stored: Inputs, host: Ints) -> Inputs:
    """Its `orders` hold every line, returns too. `host` is from `joining.choose_hosts`."""
    items, offers = apply_offers(stored.items, stored.offers)
    lines, empty = stored.orders, stored.empty_figures
    # A line that names no supplier is of the item's, unless that is yet to be chosen.
    usual = np.where(has_a_choice(items, offers), stored.items.supplier_id, items.supplier_id)
    supplier = np.where(lines.supplier_id > 0, lines.supplier_id, usual[lines.item])
    supplier *= lines.from_item_id == 0
    lines = replace(lines, supplier_id=supplier)[np.lexsort((lines.quantity, lines.item))]
    sent_back = lines[(lines.quantity < 0) & (lines.receipt_date < NEVER)]
    sent = [replace(sent_back, quantity=-sent_back.quantity), _leaving(lines, items)]
    first = period_start(items.first_demand, items.period, items.last_demand)
    inputs = replace(
        stored,
        items=replace(items, first_demand=np.where(items.last_demand < NEVER, first, NEVER)),
        offers=offers,
        empty_figures=empty[np.lexsort((empty.day, empty.item))],
        orders=lines[lines.quantity > 0],
        returns=OrderLines.joined(sent),
    )
    return join(inputs, host)


def _leaving(lines: OrderLines, items: Items) -> OrderLines:
    """Transfers, as their sources see them. One that was recorded here follows that day's count."""
    moved = lines[lines.from_item_id > 0]
    source = items.row_of(moved.from_item_id)
    return replace(
        moved, item=source, place=source, receipt_date=moved.order_date + moved.from_alert
    )
