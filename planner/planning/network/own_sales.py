"""Find the row that each item's own sales are forecast from, and add one where it has none."""

from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Ints
from planner.planning.flows import NO_ROW, Flows, Network
from planner.planning.inputs import Inputs, Items

BEYOND_ALL_IDS = 1 << 31


def heir_of_each(heirs: Flows, items: int) -> Ints:
    """The last successor of each item, or the item itself."""
    heir = np.arange(items)
    heir[heirs.item] = heirs.target
    return heir


def set_apart(inputs: Inputs, network: Network, heirs: Flows) -> tuple[Inputs, Network]:
    """`heirs` lead from each replaced SKU to its last successor."""
    items, flows, rows = inputs.items, network.demand, np.arange(len(inputs.items))
    heir = heir_of_each(heirs, len(items))
    is_a_sum = np.isin(rows, flows.target[heir[flows.item] != flows.target]) & ~items.passes_on
    sells = np.isin(rows, heir[items.last_demand < NEVER])
    owners = np.flatnonzero(is_a_sum & sells)
    row_of_sales = np.where(is_a_sum, NO_ROW, rows)
    row_of_sales[owners] = len(items) + np.arange(len(owners))

    def extended(values: Ints, of_new_rows: int) -> Ints:
        return np.pad(values, (0, len(owners)), constant_values=of_new_rows)

    network = replace(
        network,
        source=extended(network.source, NO_ROW),
        is_a_sum=np.pad(is_a_sum, (0, len(owners))),
        owner=np.concatenate([rows, owners]),
        sales_row=extended(row_of_sales[heir], NO_ROW),
    )
    return replace(inputs, items=Items.joined([items, _for_sales(inputs, owners)])), network


def _for_sales(inputs: Inputs, owners: Ints) -> Items:
    """Like their owners, but with no stock and no plan. Their sales are yet to be given to them."""
    first_stocked = inputs.items.first_stocked.copy()
    np.minimum.at(first_stocked, inputs.orders.item, inputs.orders.receipt_date)
    items, never = inputs.items[owners], np.full(len(owners), NEVER)
    return replace(
        items.uncounted(np.ones(len(owners), dtype=bool)),
        item_id=items.item_id + BEYOND_ALL_IDS,
        planned_as=items.item_id + BEYOND_ALL_IDS,
        planned=np.zeros(len(owners), dtype=bool),
        source_id=np.zeros_like(owners),
        first_demand=never,
        last_demand=never,
        first_stocked=first_stocked[owners],
    )
