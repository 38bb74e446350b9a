"""What an action consists of, and what its condition can look at."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from planner.lazy import cached_property
from planner.planning.actions import sending
from planner.planning.actions.freshness import Freshness
from planner.planning.actions.hubs import Routes
from planner.planning.arrays import Flags, Floats, tidy
from planner.planning.dated import Dated
from planner.planning.flows import NO_ROW, Flows, Network
from planner.planning.forecast.path import DemandPath
from planner.planning.formulas import is_time_to_buy
from planner.planning.inputs import Items, Offers
from planner.planning.levels.levels import Levels
from planner.planning.network.graphs import all_paths
from planner.planning.settings.definitions import ItemSettings
from planner.planning.supply.lead_times import LeadTimes
from planner.planning.supply.offers import Purchases, purchases
from planner.planning.supply.orders import OpenOrders
from planner.planning.supply.stock import Stock
from planner.planning.terms import Suppliers
from planner.presenting.words import figure, in_packs

PlanRow = Mapping[str, Any]


@dataclass(frozen=True)
class Situation:
    """A chunk's items on the run's date. They are whole families, so one can look at another."""

    items: Items
    settings: ItemSettings
    demand: DemandPath
    levels: Levels
    stock: Stock
    orders: OpenOrders
    as_of: int
    lead: LeadTimes
    offers: Offers
    suppliers: Suppliers
    network: Network
    most_for_source: Floats  # that a shop counts for there: see hubs.py
    covered_by_kits: Floats | float = 0  # which has been taken off the order-up-to level
    passing_lack: Floats | float = 0  # of its shops, for a peak that ends before an order comes
    dated: Dated = field(default_factory=Dated.none)  # what customer orders have added to `demand`
    held_back: Floats | float = 0  # from its shops, for its own customers' orders

    @cached_property
    def routes(self) -> Routes:
        return Routes.of(self.items)

    @cached_property
    def demand_with_shops(self) -> DemandPath:
        """A kit at a source has that of the locations below it too, which it can be sent to."""
        source = self.network.source
        kits = np.flatnonzero((self.items.role == "kit") & (source != NO_ROW))
        if not len(kits):
            return self.demand
        return self.demand.passed_on(all_paths(Flows.one_to_one(kits, source[kits]), len(source)))

    @cached_property
    def free_stock(self) -> Floats:
        return self.stock.free(self.items.reserved)

    @cached_property
    def downstream_position(self) -> Floats:
        point, most = self.levels.reorder_point, self.most_for_source
        found = self.routes.downstream(self.own_position, point, most)
        return np.where(self.items.is_source, tidy(found + self.passing_lack), np.nan)

    @cached_property
    def position(self) -> Floats:
        return tidy(self.own_position + np.nan_to_num(self.downstream_position))

    @property
    def own_position(self) -> Floats:
        return self.stock.position(self.items.reserved)

    @property
    def below_reorder_point(self) -> Flags:
        below = self.stock.usable < self.levels.reorder_point
        return below & ~self.items.passes_on

    @property
    def orders_coming(self) -> Floats:
        """With those of the SKUs that it replaces."""
        return self.network.successors.added_up(self.stock.on_order)

    @property
    def is_due(self) -> Flags:
        is_low = is_time_to_buy(self.position, self.levels.reorder_point, self.levels.order_up_to)
        would_sell: Flags = self.most_that_sells != 0
        return is_low & would_sell

    @cached_property
    def days_to_arrive(self) -> Floats:
        """Of an order that is placed at the first chance."""
        supplier_id, lead = self.items.bought_from, self.lead.avg_lead_time_days
        return self.suppliers.days_to_arrive(supplier_id, self.as_of, lead)

    @cached_property
    def freshness(self) -> Freshness:
        step, owes = self.settings.rounding, self.stock.takes_back_orders
        return Freshness.of(self.items, self.network, self.demand, self.dated, step, owes)

    @cached_property
    def most_that_sells(self) -> Floats:
        """Of an order of today. NaN where neither a shelf life nor a last day limits it."""
        return self.freshness.most_that_sells(0, self.own_position, self.days_to_arrive)

    @cached_property
    def sent(self) -> sending.Sent:
        """What each item's source can send of what it needs."""
        return sending.send(self)

    @cached_property
    def ways_to_buy(self) -> tuple[Purchases, Purchases]:
        """What restores each item's order-up-to level: from its supplier, and from others."""
        short = self.levels.order_up_to - self.position
        return purchases(
            self.items, self.offers, short, self.settings.rounding, self.most_that_sells
        )

    @property
    def purchase(self) -> Purchases:
        return self.ways_to_buy[0]

    @property
    def stock_for_orders(self) -> Floats:
        """What each item has until an order comes."""
        return self.free_stock + np.fmax(self.downstream_position, 0)

    @cached_property
    def days_before_orders(self) -> Floats:
        """For each open order: how long stock lasts, with the orders that are due before it."""
        orders = self.orders
        stock = self.stock_for_orders[orders.item] + orders.earlier()
        return self.demand[orders.item].whole_days_to_sell(stock)

    @cached_property
    def is_late(self) -> Flags:
        """For each open order: whether it is overdue, or due after that stock has run out."""
        orders = self.orders
        too_late = orders.due > self.as_of + self.days_before_orders
        return (orders.due < self.as_of) | (too_late & ~self.items.passes_on[orders.item])


@dataclass(frozen=True)
class Alerting:
    """The action opens an alert of its own name, even where another action takes precedence."""

    verb: str  # as in "3 to buy"
    command: str  # that lists them all
    on_buy_list: bool = False  # with its quantity and cost, and an order can be recorded for it
    recordable: bool = False  # without being on the buy list
    aside: str = ""  # what `explain` adds where another action takes precedence


@dataclass(frozen=True)
class Action:
    label: str
    colour: Literal["red", "amber", "blue", "green", "grey"]
    applies: Callable[[Situation], Flags]
    precedence: int  # of those that apply, the lowest is the item's action
    urgency: int  # the lowest comes first in lists
    verdict: Callable[[PlanRow], str]
    quantity: Callable[[Situation], Floats | float] = lambda _: 0
    alert: Alerting | None = None


def reorder_point_in_words(row: PlanRow) -> str:
    return f"the reorder point of {figure(row['reorder_point'])}"


def position_in_words(row: PlanRow) -> str:
    linked = row["linked_position"] or row["downstream_position"]
    others = ", with those of linked items," if linked else ""
    return f"Stock and open orders{others} come to {figure(row['inventory_position'])}"


def purchase_in_words(row: PlanRow) -> str:
    supplier = f" from {row['supplier']}" if row["supplier"] else ""
    return in_packs(row["order_quantity"], row["pack_size"], row["purchase_unit"]) + supplier
