"""Buy by a route: one supplier's price breaks that share a lead time."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import TOLERANCE, Columns, Flags, Floats, Ints, tidy, totals
from planner.planning.formulas import order_quantity
from planner.planning.inputs import Items, Offers
from planner.planning.supply.price_lists import (
    SkuTerms,
    best_of,
    lists_of,
    next_minimum,
    price_lists,
    routes_of,
)

STANDS_IN_FOR = {
    "supplier_id": "supplier_id",
    "unit_cost": "unit_cost",
    "lead_time_days": "quoted_lead_time_days",
    "pack_size": "pack_size",
    "min_order_quantity": "min_order_quantity",
}


@dataclass(frozen=True)
class Purchases(Columns):
    item: Ints
    row: Ints  # of the offers, or -1
    supplier_id: Ints
    lead_time_days: Floats  # as quoted
    quantity: Floats
    unit_cost: Floats
    pack_size: Floats
    unbroken: Floats  # the quantity, had it not risen to a break
    is_cut_short: Flags  # more is needed, but more would have another lead time

    @property
    def cost(self) -> Floats:
        return self.quantity * self.unit_cost


def apply_offers(items: Items, offers: Offers) -> tuple[Items, Offers]:
    """Take a first route for each item: that with the lowest price for its smallest order.

    Only the SKU's own supplier is open to it, if it has one. Once the quantity that is needed is
    known, `choosing` may take another route.
    """
    if not len(offers):
        return items, offers
    skus = SkuTerms(
        items.supplier_id, items.sku_price, items.currency, items.rate,
        items.quoted_lead_time_days, items.pack_size, items.min_order_quantity,
    )  # fmt: skip
    offers = price_lists(offers, skus)
    own = items.supplier_id[offers.item]
    rows = np.flatnonzero(lists_of(offers)[1] & ((own == 0) | (own == offers.supplier_id)))
    entry = offers[rows]
    best = best_of(entry.item, ~entry.is_quoted, entry.unit_cost, entry.lead_time_days)
    offer_chosen = items.offer_chosen.copy()
    offer_chosen[entry.item] = np.where(items.supplier_id[entry.item], "own", "cheapest")
    return take_routes(replace(items, offer_chosen=offer_chosen), offers, rows[best])


def take_routes(items: Items, offers: Offers, rows: Ints) -> tuple[Items, Offers]:
    """The routes that these rows are in. The first row of each stands in for its SKU's figures."""
    route, first = routes_of(offers)
    entry = offers[np.flatnonzero(first)[route[rows]]]
    changed = {name: getattr(items, name).copy() for name in STANDS_IN_FOR.values()}
    for stated, name in STANDS_IN_FOR.items():
        changed[name][entry.item] = getattr(entry, stated)
    is_taken = np.where(
        np.isin(offers.item, entry.item), np.isin(route, route[rows]), offers.is_taken
    )
    return replace(items, **changed), replace(offers, is_taken=is_taken)


def as_their_sources_buy(items: Items) -> Items:
    """A supplied location has the supplier and the cost of the one that buys for it."""
    buyer = np.arange(len(items))
    while (supplied := items.source_id[buyer] > 0).any():
        buyer[supplied] = items.row_of(items.source_id[buyer[supplied]])
    return replace(items, supplier_id=items.supplier_id[buyer], unit_cost=items.unit_cost[buyer])


def are_open(items: Items, offers: Offers) -> Flags:
    """The rows that a plan may buy by."""
    why = items.offer_chosen[offers.item]
    own = (why == "own") & (offers.supplier_id == items.supplier_id[offers.item])
    is_open: Flags = own | (why == "cheapest")
    return is_open


def has_a_choice(items: Items, offers: Offers) -> Flags:
    return totals(offers.item, routes_of(offers)[1] & are_open(items, offers), len(items)) > 1


def quotes_by_quantity(items: Items, offers: Offers) -> Flags:
    """The items whose supplier has another lead time for another quantity."""
    its_own = offers.supplier_id == items.supplier_id[offers.item]
    return totals(offers.item, routes_of(offers)[1] & its_own, len(items)) > 1


def purchases(
    items: Items, offers: Offers, short: Floats, rounding: Floats, most: Floats
) -> tuple[Purchases, Purchases]:
    """How to make up each item's shortfall by its own route, and by each of the others."""
    count = len(items)
    quantity = order_quantity(short, items.min_order_quantity, items.pack_size, rounding, most)
    usual = Purchases(
        np.arange(count), np.full(count, -1), items.supplier_id.copy(),
        items.quoted_lead_time_days.copy(), quantity, items.unit_cost.copy(),
        items.pack_size.copy(), quantity.copy(), np.zeros(count, dtype=bool),
    )  # fmt: skip
    offered = by_each_route(offers, short, rounding, most)
    taken = offers.is_taken[offered.row]
    usual.overwrite(offered.item[taken], offered[taken])
    return usual, offered[~taken]


def cheapest(options: Purchases) -> Purchases:
    """One for each item that has any."""
    return options[best_of(options.item, options.cost, options.lead_time_days)]


def by_each_route(offers: Offers, short: Floats, rounding: Floats, sellable: Floats) -> Purchases:
    """The cheapest way by each route of the items that are short. Of two such, the larger.

    A quantity stays inside its row, so its price, minimum and lead time are those of that row.
    It does not rise to a break beyond what is `sellable`, which is NaN where there is no limit.
    """
    row = np.flatnonzero(short[offers.item] > 0)
    offers = offers[row]
    (route, first), limit = routes_of(offers), next_minimum(offers)
    minimum, step = offers.min_order_quantity, rounding[offers.item]
    sellable = sellable[offers.item]
    wanted = order_quantity(short[offers.item], minimum, offers.pack_size, step, sellable)
    step = np.where(np.isnan(offers.pack_size), step, offers.pack_size)
    most = tidy((np.ceil(limit / step - TOLERANCE) - 1) * step)
    reaches_the_next, ends_its_route = wanted >= limit, np.roll(first, -1)
    is_cut_short = reaches_the_next & (most > 0) & ~(most < minimum)
    quantity = np.where(is_cut_short, most, wanted)

    usable = np.flatnonzero(~reaches_the_next | ends_its_route)
    route = np.unique(route[usable], return_inverse=True)[1]
    units, plain = quantity[usable], best_of(route)
    # Without a price for the plain quantity, there is nothing to compare a break with.
    total = (units * offers.unit_cost[usable]).round(6)
    total[np.isnan(total[plain])[route] | (units > sellable[usable])] = np.nan
    best = usable[best_of(route, total, np.where(np.isnan(total), units, -units))]
    offers = offers[best]
    return Purchases(
        offers.item, row[best], offers.supplier_id, offers.lead_time_days, quantity[best],
        offers.unit_cost, offers.pack_size, units[plain], is_cut_short[best],
    )  # fmt: skip
