"""From a chunk's records as they are stored to the inputs of planning."""

from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Floats, Ints, tidy, totals
from planner.planning.inputs import Inputs, Items, OrderLines
from planner.planning.network.joining import join
from planner.planning.network.launches import started_with_no_stock
from planner.planning.network.unusable_places import with_stock_set_aside
from planner.planning.periods import period_start
from planner.planning.supply.offers import apply_offers, has_a_choice


def assemble(stored: Inputs, host: Ints, as_of: int) -> Inputs:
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
    first = np.where(items.last_demand < NEVER, first, NEVER)
    inputs = replace(
        stored,
        items=replace(items, first_demand=first, reserved=_spoken_for(lines, items)),
        offers=offers,
        empty_figures=empty[np.lexsort((empty.day, empty.item))],
        orders=lines[lines.quantity > 0],
        returns=OrderLines.joined(sent),
    )
    inputs = join(with_stock_set_aside(inputs), host)
    inputs = replace(inputs, items=started_with_no_stock(inputs, as_of))
    return _reserved_only_once(inputs, lines)


def _leaving(lines: OrderLines, items: Items) -> OrderLines:
    """The transfers that have left, as their sources see them."""
    moved = lines[(lines.from_item_id > 0) & (lines.left_on < NEVER)]
    source = items.row_of(moved.from_item_id)
    return replace(moved, item=source, place=source, receipt_date=moved.left_on)


def _reserved_only_once(inputs: Inputs, lines: OrderLines) -> Inputs:
    """What a figure reserves is taken to be for the customer orders, which count on their days."""
    items, promised = inputs.items, inputs.customer_orders
    if not len(promised):
        return inputs
    waiting = _waiting(lines)
    for_transfers = totals(items.row_of(waiting.from_item_id), waiting.quantity, len(items))
    rest = items.reserved - totals(promised.item, promised.quantity, len(items))
    reserved = tidy(np.maximum(rest, np.minimum(for_transfers, items.reserved)))
    return replace(inputs, items=replace(items, reserved=reserved))


def _waiting(lines: OrderLines) -> OrderLines:
    return lines[(lines.from_item_id > 0) & (lines.left_on == NEVER)]


def _spoken_for(lines: OrderLines, items: Items) -> Floats:
    """What each stock figure reserves, and the transfers that have yet to leave.

    Many systems reserve a transfer themselves. So a figure that reserves enough for all those that
    were made by its day is taken to hold them.
    """
    waiting = _waiting(lines)
    source = items.row_of(waiting.from_item_id)
    was_known = waiting.order_date + waiting.from_alert <= items.counted_on[source]
    known = tidy(totals(source, waiting.quantity * was_known, len(items)))
    in_the_figure = np.where(items.reserved >= known, known, 0)
    return tidy(items.reserved - in_the_figure + totals(source, waiting.quantity, len(items)))
