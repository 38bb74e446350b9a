"""What is on the shelf and on its way."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import NEVER, Columns, Flags, Floats, Ints, tidy, totals
from planner.planning.flows import Flows, Network
from planner.planning.formulas import whole_days
from planner.planning.history.back_orders import takes_back_orders
from planner.planning.inputs import Inputs, Items
from planner.planning.network.joining import hosts_of
from planner.planning.problems import Problems, dates
from planner.planning.supply.orders import OpenOrders

STALE_DAYS = 7
USUAL_SALE_DAYS = 28


@dataclass(frozen=True)
class Stock(Columns):
    on_hand: Floats
    on_order: Floats
    unlisted_incoming: Floats  # the part of on_order that only the stock figure knows of
    takes_back_orders: Flags
    # Of the SKUs that it replaces, in its own units. What kits count for is in actions/kits.py.
    linked_on_hand: Floats  # less what is reserved
    linked_on_order: Floats
    expiring: Floats  # the part of on_hand that will not sell: see actions/expiry.py

    @property
    def usable(self) -> Floats:
        """On the shelf, with that of linked items."""
        return tidy(self.on_hand - self.expiring + self.linked_on_hand)

    def free(self, reserved: Floats) -> Floats:
        return tidy(self.on_hand - self.expiring - reserved + self.linked_on_hand)

    def unlisted_orders(self, as_of: int, lead_time_days: Floats) -> OpenOrders:
        """What only a stock figure knows to be incoming. It comes after the lead time."""
        item = np.flatnonzero(self.unlisted_incoming > 0)
        due = as_of + whole_days(lead_time_days[item])
        return OpenOrders.of(item, due, self.unlisted_incoming[item])

    def passed_on(self, reserved: Floats) -> Floats:
        """What the shelf of a kit or a replaced SKU has for others. Below zero, it is owed."""
        shelf = np.where(self.takes_back_orders, self.on_hand, np.fmax(self.on_hand, 0))
        return tidy(np.nan_to_num(shelf - self.expiring - reserved) + self.linked_on_hand)

    def position(self, reserved: Floats) -> Floats:
        return tidy(self.free(reserved) + self.on_order + self.linked_on_order)


def in_stocked_kits(items: Items, stock: Stock, network: Network) -> Flags:
    """The parts of kits that are in stock or on order."""
    held = stock.passed_on(items.reserved).clip(0) + stock.on_order + stock.linked_on_order
    return (network.parts.received(held * (items.role == "kit")) > 0) & ~items.passes_on


def left_after(supplied: Floats, gone: Floats, owes: Flags | bool = False) -> Floats:
    """Roll stock forward. Sales stop at an empty shelf, unless the item takes back orders.

    >>> left_after(np.array([5.0, 5, -1]), np.array([8.0, 8, 2]), np.array([False, True, False]))
    array([ 0., -3., -1.])
    """
    left = supplied - gone
    if_sales_stop: Floats = np.maximum(left, np.minimum(supplied, 0))
    return if_sales_stop if owes is False else np.where(owes, left, if_sales_stop)


def stock_today(inputs: Inputs, coming: OpenOrders, as_of: int, problems: Problems) -> Stock:
    """The latest figure, carried forward by what has come and gone since."""
    linked, inputs = inputs.linked, inputs.own
    items, demand, orders, returns = inputs.items, inputs.demand, inputs.orders, inputs.returns

    def by_item(item: Ints, units: Floats) -> Floats:
        return totals(item, units, len(items))

    arrived = orders.quantity * _arrived_after_count(inputs, as_of)
    supplied = items.counted + by_item(orders.item, arrived)
    gone = demand.totals_after(items.counted_on, demand.quantity)
    sent_since = returns.receipt_date > items.counted_on[returns.place]
    gone += by_item(returns.item, returns.quantity * sent_since)
    owes = takes_back_orders(inputs)
    on_hand = left_after(supplied, gone, owes)

    was_incoming = orders.order_date <= items.counted_on[orders.place]
    unlisted = items.incoming - by_item(orders.item, arrived * was_incoming)
    unlisted = tidy(
        np.fmax(unlisted - by_item(coming.item, coming.quantity * ~coming.after_count), 0)
    )
    _warn_of_figures(inputs, as_of, problems)
    on_order = tidy(by_item(coming.item, coming.quantity) + unlisted)
    stock = Stock(tidy(on_hand), on_order, unlisted, owes, *np.zeros((3, len(items))))
    return _with_links(stock, inputs, linked.network, gone - supplied) if linked else stock


def gone_since_the_count(inputs: Inputs, stock: Stock, as_of: int) -> Floats:
    items, orders = inputs.own.items, inputs.own.orders
    arrived = orders.quantity * _arrived_after_count(inputs.own, as_of)
    return np.fmax(items.counted + totals(orders.item, arrived, len(items)) - stock.on_hand, 0)


def _with_links(own: Stock, inputs: Inputs, network: Network, beyond_own_stock: Floats) -> Stock:
    items, parts = inputs.items, network.parts
    parts, heirs = parts[~items.passes_on[parts.target]], network.heirs(items.role)
    served = _served_by_others(inputs, parts, beyond_own_stock)
    taken = totals(parts.target, parts.weight * served, len(items))
    on_hand, on_order = heirs.received(own.passed_on(items.reserved)), heirs.received(own.on_order)

    # Kits that are owed must be made of loose parts, unless more kits are on order.
    free = (own.passed_on(items.reserved) + on_hand) * (items.role == "kit")
    owed, owed_for_good = (
        parts.received(np.minimum(each, 0)) for each in (free, free + own.on_order + on_order)
    )
    return replace(
        own,
        on_hand=tidy(left_after(own.on_hand, taken, own.takes_back_orders)),
        linked_on_hand=tidy(on_hand + owed),
        linked_on_order=tidy(on_order + owed_for_good - owed),
    )


def _served_by_others(inputs: Inputs, flows: Flows, beyond_own_stock: Floats) -> Floats:
    """What a kit or an old SKU has sold out of its target's stock, since that was counted."""
    first_day = np.minimum(inputs.items.counted_on[flows.target], NEVER - 1) + 1
    sold = inputs.demand.between(flows.item, first_day, np.full(len(flows), NEVER))
    own_back_orders = takes_back_orders(inputs)[flows.item]
    served: Floats = np.maximum(np.fmin(sold, beyond_own_stock[flows.item]), 0) * ~own_back_orders
    return served


def _arrived_after_count(inputs: Inputs, as_of: int) -> Flags:
    """Lines received on a later day, or on the count's own if the figure cannot hold them.

    It cannot if it is too small, or if it was already there when a buyer entered the receipt.
    """
    items, orders = inputs.items, inputs.orders
    received, count_day = orders.receipt_date < NEVER, items.counted_on[orders.place]
    same_day = received & (orders.receipt_date == count_day)
    entered_later = same_day & (orders.counted_before == items.counted[orders.item])
    delivered = totals(orders.place, orders.quantity * (same_day & ~entered_later), len(items))
    doubtful = np.flatnonzero((delivered > 0) & (items.counted < delivered))
    too_small = np.zeros(len(items), dtype=bool)
    held = tidy(items.counted[doubtful] + _gone_by_count(inputs, doubtful, as_of))
    too_small[doubtful] = held < delivered[doubtful]
    later = received & (orders.receipt_date > count_day)
    arrived: Flags = later | entered_later | (same_day & too_small[orders.place])
    return arrived


def _gone_by_count(inputs: Inputs, place: Ints, as_of: int) -> Floats:
    """The most of a delivery that can have left again before the count of the same day."""
    items, demand, figures = inputs.items, inputs.demand, inputs.empty_figures
    seller, day = hosts_of(items)[place], items.counted_on[place]
    # Back orders are served first, so what the figure before was short of has gone too.
    before = figures[
        (figures.on_hand < 0) & (figures.next_figure == items.counted_on[figures.item])
    ]
    owed, first_day = np.zeros(len(items)), items.counted_on.copy()
    owed[before.item], first_day[before.item] = -before.on_hand, before.day + 1
    # A run does not see the sales of its own date, so those count as a usual day's.
    lately = demand.between(seller, day - USUAL_SALE_DAYS, day - 1) / USUAL_SALE_DAYS
    sold = demand.between(seller, first_day[place], day) + lately * (day == as_of)
    return tidy(np.maximum(sold, 0) + owed[place])


def _warn_of_figures(inputs: Inputs, as_of: int, problems: Problems) -> None:
    items = inputs.items
    oldest, holds_some = items.counted_on.copy(), items.counted != 0
    np.minimum.at(oldest, hosts_of(items)[holds_some], items.counted_on[holds_some])
    words = "stale stock: the figure of {} is {} days old"
    problems.add("stale_stock", as_of - oldest > STALE_DAYS, words, dates(oldest), as_of - oldest)
    words = "negative stock: the figure of {} is {}"
    problems.add("negative_stock", items.counted < 0, words, dates(items.counted_on), items.counted)
