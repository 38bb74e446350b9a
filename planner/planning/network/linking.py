"""Replaced SKUs, kits and supplied locations: items inherit demand from those they serve."""

from dataclasses import replace

import numpy as np

from planner.planning.arrays import NEVER, Flags, Ints
from planner.planning.demand import Demand
from planner.planning.flows import NO_ROW, Flows, Network
from planner.planning.inputs import Inputs, Items, Linked
from planner.planning.network import graphs, own_sales, shared_history
from planner.planning.network.joining import hosts_of
from planner.planning.network.launches import with_demand_to_come

DAYS_BEFORE_A_COUNT = 62  # whose sales may still say something about it
MOST_UNITS = 1e9  # that one unit may come to over its links, and the inverse of the least


def link(inputs: Inputs) -> Inputs:
    if not (len(inputs.links) or inputs.items.from_location_id.any()):
        return inputs
    items, between_skus, in_a_circle = _roles(inputs)
    items, source, on_a_round_trip = _routes(items)
    count, shops = len(items), np.flatnonzero(items.source_id)
    steps = Flows.joined([between_skus, Flows.one_to_one(shops, source[shops])])
    parts, absurd = _sound_paths(between_skus, count)
    successors, _ = _sound_paths(between_skus[items.role[between_skus.item] == "replaced"], count)
    heirs = successors[items.role[successors.target] != "replaced"]

    # Nothing will be made of the parts of a kit that is no longer sold.
    has_ended = (items.role == "kit") & ~items.active
    has_ended[heirs.item] = has_ended[heirs.target]
    is_needed = (items.recorded & ~has_ended) | np.isin(
        np.arange(count), inputs.customer_orders.item
    )
    reached = graphs.reached_from(is_needed, steps.item, steps.target)
    to_come = with_demand_to_come(items, inputs.forecasts, inputs.customer_orders)
    has_demand = (items.last_demand < NEVER) | np.isin(np.arange(count), to_come)
    demand, _ = _sound_paths(steps, count)
    demand = demand[(has_demand & ~has_ended)[demand.item]]

    items = _without_phantom_stock(inputs, _started_at_nil(inputs, items, heirs, parts))
    items = _as_planned(items, reached, heirs)
    offers, forecasts = inputs.offers[items.is_bought[inputs.offers.item]], inputs.forecasts
    own = replace(
        inputs, items=items, offers=offers, forecasts=forecasts[~has_ended[forecasts.item]]
    )
    network = replace(
        Network.without_links(count),
        steps=steps,
        demand=demand,
        parts=parts,
        successors=successors,
        source=source,
    )
    own, network = own_sales.set_apart(own, network, heirs)
    merged, network = shared_history.inherit(own, network, heirs)
    network = replace(network, share=network.share * ~has_ended[network.owner])
    flags = (each[network.owner] for each in (in_a_circle | on_a_round_trip, absurd))
    linked = Linked(replace(own, demand=_since_the_counts(own)), network, *flags)
    return replace(merged, linked=linked)


def _roles(inputs: Inputs) -> tuple[Items, Flows, Flags]:
    """An item in a circle is planned on its own."""
    items, links, host = inputs.items, inputs.links, hosts_of(inputs.items)
    target = items.row_of(links.target_id)
    in_a_circle = np.isin(
        np.arange(len(items)), links.item[graphs.circles(links.item, target) >= 0]
    )
    kept = ~in_a_circle[links.item]
    role = items.role.copy()
    role[links.item[kept]] = np.where(links.is_kit[kept], "kit", "replaced")
    kept &= host[links.item] == links.item
    steps = Flows(links.item, host[target], links.quantity)[kept]
    return replace(items, role=role), steps, in_a_circle


def _routes(items: Items) -> tuple[Items, Ints, Flags]:
    """A kit or a replaced SKU may be sent from its source too, but its demand takes another way."""
    place = items.sku_id << 32 | items.location_id
    order, wanted = np.argsort(place), items.sku_id << 32 | items.from_location_id
    source = order[np.minimum(np.searchsorted(place[order], wanted), len(items) - 1)]
    rows = np.flatnonzero((items.from_location_id > 0) & (place[source] == wanted))
    in_a_circle = np.isin(np.arange(len(items)), rows[graphs.circles(rows, source[rows]) >= 0])
    has_source = np.isin(np.arange(len(items)), rows) & ~in_a_circle
    items = replace(
        items,
        from_location_id=np.where(in_a_circle, 0, items.from_location_id),
        source_id=np.where(has_source & ~items.passes_on, items.item_id[source], 0),
    )
    return items, np.where(has_source, source, NO_ROW), in_a_circle


def _sound_paths(steps: Flows, count: int) -> tuple[Flows, Flags]:
    """Also the items at either end of a path that is left out for its weight."""
    paths = graphs.all_paths(steps, count)
    sound = (paths.weight <= MOST_UNITS) & (paths.weight >= 1 / MOST_UNITS)
    ends = np.concatenate([paths.item[~sound], paths.target[~sound]])
    return paths[sound], np.isin(np.arange(count), ends)


def _started_at_nil(inputs: Inputs, items: Items, heirs: Flows, parts: Flows) -> Items:
    """A successor that was never counted, sold or received has none, if the old one is counted.

    Nor has an uncounted kit or old SKU that is sent to a location, until that transfer comes.
    """
    counted_on, orders = items.counted_on.copy(), inputs.orders
    untouched = (items.counted_on == NEVER) & (items.last_demand == NEVER)
    fresh = heirs[untouched[heirs.target]]
    np.minimum.at(counted_on, fresh.target, items.counted_on[fresh.item])
    came = orders[orders.receipt_date < counted_on[orders.item]]
    counted_on[came.item] = items.counted_on[came.item]
    sent = parts[np.isin(parts.item, orders.item[orders.from_item_id > 0])]
    sent = sent[counted_on[sent.item] == NEVER]
    np.minimum.at(counted_on, sent.item, items.counted_on[sent.target])
    return items.counted_as_nil(counted_on != items.counted_on, counted_on)


def _without_phantom_stock(inputs: Inputs, items: Items) -> Items:
    """The stock figure of a kit that is never assembled only restates those of its parts."""
    phantom = np.isin(np.arange(len(items)), inputs.links.item[inputs.links.is_phantom])
    return items.uncounted(phantom & (items.role == "kit"))


def _as_planned(items: Items, reached: Flags, heirs: Flows) -> Items:
    """A SKU with no records is planned where it is needed, and no longer at `main`."""
    holds_stock = ~items.passes_on | np.isin(np.arange(len(items)), heirs.target)
    needed = reached & holds_stock & items.active & (items.planned_as == items.item_id)
    idle = ~items.recorded & ~reached & np.isin(items.sku_id, items.sku_id[needed])
    bought = items.is_bought
    return replace(
        items,
        planned=(items.planned & ~idle) | needed,
        pack_size=np.where(bought, items.pack_size, np.nan),
        min_order_quantity=np.where(bought, items.min_order_quantity, np.nan),
        offer_chosen=np.where(bought, items.offer_chosen, ""),
    )


def _since_the_counts(inputs: Inputs) -> Demand:
    owing = inputs.empty_figures.day[inputs.empty_figures.on_hand < 0]
    first: Ints = np.concatenate([inputs.items.counted_on, owing])
    return inputs.demand[inputs.demand.last_day >= first.min() - DAYS_BEFORE_A_COUNT]
