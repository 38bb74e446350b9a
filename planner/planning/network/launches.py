"""New SKUs: they are planned like another until they have a history, and start with no stock."""

from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Flags, Floats, Ints, totals
from planner.planning.forecast.grains import least_ages
from planner.planning.inputs import CustomerOrders, Inputs, Items, Links, OwnForecasts
from planner.planning.network.graphs import reached_from
from planner.planning.periods import MEAN_DAYS, of_each
from planner.planning.problems import Problems


def with_borrowers(items: Items, links: Links, as_of: int) -> Items:
    """A SKU that is planned like another is planned wherever that sells.

    It goes over to its own sales step by step, in the time that the model needs to take them on.
    """
    if not items.like_id.any():
        return items
    sells, successors = items.last_demand < NEVER, links[~links.is_kit]
    sells |= reached_from(sells, successors.item, items.row_of(successors.target_id))
    sku = items.sku_numbers()
    days_needed = least_ages(items.period) * of_each(items.period, MEAN_DAYS)
    own_share = np.zeros(len(items))
    np.maximum.at(own_share, sku, ((as_of - items.first_demand) / days_needed).clip(0, 1))
    has_a_model = (items.like_id > 0) & sells[items.row_of(items.like_id)]
    share = np.where(has_a_model & items.active, 1 - own_share[sku], 0)
    borrows = share > 0
    is_idle = ~items.recorded & _anywhere(items, borrows)
    return replace(
        items,
        borrowed_share=share,
        recorded=items.recorded | borrows,
        planned=(items.planned & ~is_idle) | borrows,
    )


def with_demand_to_come(items: Items, told: OwnForecasts, promised: CustomerOrders) -> Ints:
    """The items that are expected to sell whether or not they have, some of them repeatedly."""
    return np.concatenate([told.item, promised.item, np.flatnonzero(items.borrowed_share)])


def started_with_no_stock(inputs: Inputs, as_of: int) -> Items:
    """What is expected to sell has no stock, if it was never counted, sold or received.

    Nor has its source, in a SKU that is new everywhere. Rows with no location fall on `main`, so
    that too counts as empty only in such a SKU.
    """
    items, orders = inputs.items, inputs.orders
    to_come = with_demand_to_come(items, inputs.forecasts, inputs.customer_orders)
    is_expected = np.isin(np.arange(len(items)), to_come)
    if not is_expected.any():
        return items
    has_a_past = (items.counted_on < NEVER) | (items.last_demand < NEVER)
    has_a_past[orders.item[orders.receipt_date < NEVER]] = True
    is_new_sku = ~_anywhere(items, has_a_past) & _anywhere(items, is_expected)
    is_a_source = np.isin(items.location_id, items.from_location_id)
    is_empty = is_new_sku & (is_expected | is_a_source)
    is_empty |= is_expected & ~has_a_past & ~items.at_main
    # A successor takes over the day of its predecessor's count instead.
    is_empty[items.row_of(inputs.links.target_id[~inputs.links.is_kit])] = False
    return items.counted_as_nil(is_empty, np.full(len(items), as_of))


def warn_of_nothing_to_borrow(items: Items, rate: Floats, problems: Problems) -> None:
    """`rate` is each item's expected demand."""
    is_in_vain = items.is_like_another & (items.last_demand == NEVER) & (rate == 0)
    is_in_vain &= ~_anywhere(items, rate > 0) & (items.active_until == NEVER)
    words = "the SKU that it is planned like has no recent sales to go by"
    problems.add("nothing_to_borrow", is_in_vain, words)


def _anywhere(items: Items, flags: Flags) -> Flags:
    """The items whose SKU has the flag at any location."""
    sku = items.sku_numbers()
    return totals(sku, flags, len(items))[sku] > 0
