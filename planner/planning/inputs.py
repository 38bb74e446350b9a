"""What a run knows: the question that it answers, and the records of one chunk of items."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from planner.calendars.countries import MovingDay
from planner.lazy import cached_property
from planner.planning.arrays import (
    NEVER,
    Columns,
    Days,
    Flags,
    Floats,
    Ints,
    LongInts,
    Texts,
)
from planner.planning.demand import Demand
from planner.planning.flows import Network
from planner.planning.periods import LONGEST_TWELVE
from planner.planning.terms import Suppliers


@dataclass(frozen=True)
class Change:
    """Something to try out, which is not stored."""

    settings: Mapping[str, Any] = field(default_factory=dict)  # they beat every scope
    extra_lead_time_days: float = 0
    item_ids: Ints | None = None  # the items that it is for; None for all
    replaces_own_policy: bool = False  # that of the SKU at its location
    for_the_long_run: bool = False  # so that no level depends on today's stock
    with_unserved: bool = False  # the share of each item's demand that its levels would lose

    def applies_to(self, item_id: Ints) -> Flags:
        return np.isin(item_id, item_id if self.item_ids is None else self.item_ids)


NO_CHANGE = Change()


@dataclass(frozen=True)
class RunParameters:
    """What holds for every chunk."""

    as_of: int
    history_days: int  # the global setting
    all_history_days: tuple[int, ...]  # those of every scope
    longest_window: int
    typical_cost: float  # stands in for a missing one
    change: Change = NO_CHANGE
    learned_events: tuple[str, ...] = ()  # the keys of the names that have a blank factor somewhere
    suppliers: Suppliers = field(default_factory=Suppliers)
    moving_days: tuple[MovingDay, ...] = ()  # of the setting `country`

    @property
    def span(self) -> int:
        """The most days that any item looks back, other than for seasons and events."""
        return max(self.longest_window, *self.all_history_days, LONGEST_TWELVE)


@dataclass(frozen=True)
class Items(Columns):
    item_id: Ints
    sku_id: Ints
    location_id: Ints
    supplier_id: Ints  # 0 for none
    offer_chosen: Texts  # why an offer's figures stand in for the SKU's: "own" or "cheapest"
    key: Texts  # orders items by their codes
    seed: LongInts  # a hash of the codes
    location: Texts
    at_main: Flags
    planned_as: Ints  # its own item_id, or that of the item that it is joined to
    category: Texts
    category_key: Texts
    planned: Flags
    active: Flags
    recorded: Flags  # it has records of its own
    role: Texts  # once linked: "kit" or "replaced" if its demand is for other SKUs
    inherits: Flags  # once linked: its history is made up from those of other items
    from_location_id: Ints  # the location that supplies its own, or 0
    source_id: Ints  # once linked: the item there
    transit_days: Floats
    period: Ints
    unit_cost: Floats  # in the company's currency
    sku_price: Floats  # the cost that the SKU states, in its `currency`
    currency: Texts  # blank for the company's own
    rate: Floats
    has_lapsed_offers: Flags  # of its supplier, that are inactive, over or yet to begin
    unit_price: Floats
    quoted_lead_time_days: Floats
    pack_size: Floats
    min_order_quantity: Floats
    shelf_life_days: Floats
    active_from: Days
    active_until: Days
    is_like_another: Flags
    like_id: Ints  # the item that it is planned like, or 0 if that SKU is not at its location
    like_factor: Floats
    borrowed_share: Floats  # of its forecast, that is still taken from that item
    first_demand: Days
    last_demand: Days
    first_stocked: Days
    counted_on: Days  # the latest stock figure
    counted: Floats
    reserved: Floats
    incoming: Floats
    set_aside: Floats  # once assembled: what lies at a place for unusable stock. Elsewhere NaN.

    @property
    def is_unusable(self) -> Flags:
        return ~np.isnan(self.set_aside)

    @cached_property
    def passes_on(self) -> Flags:
        passes: Flags = self.role != ""
        return passes

    @property
    def is_supplied(self) -> Flags:
        return (self.from_location_id > 0) & ~self.passes_on

    @property
    def is_shop(self) -> Flags:
        """It is planned, and so is the item that supplies it."""
        supplied: Flags = self.planned & (self.source_id > 0)
        return supplied

    @property
    def is_source(self) -> Flags:
        """Only among whole families."""
        return np.isin(self.item_id, self.source_id[self.planned])

    @property
    def is_bought(self) -> Flags:
        bought: Flags = (self.from_location_id == 0) & ~self.passes_on
        return bought

    @property
    def bought_from(self) -> Ints:
        return np.where(self.is_bought, self.supplier_id, 0)

    def uncounted(self, rows: Flags) -> "Items":
        """As if these had no stock figure."""
        blank = {"counted_on": NEVER, "counted": np.nan, "reserved": np.nan, "incoming": np.nan}
        return replace(self, **{k: np.where(rows, v, getattr(self, k)) for k, v in blank.items()})

    def counted_as_nil(self, rows: Flags, day: Days) -> "Items":
        """As if these had been found empty on their day."""
        nil: dict[str, Any] = {"counted_on": day, "counted": 0.0, "reserved": 0.0, "incoming": 0.0}
        return replace(self, **{k: np.where(rows, v, getattr(self, k)) for k, v in nil.items()})

    def sku_numbers(self) -> Ints:
        """Each item's SKU, counted from 0 among these items."""
        return np.unique(self.sku_id, return_inverse=True)[1]

    def row_of(self, item_id: Ints) -> Ints:
        return np.searchsorted(self.item_id, item_id)

    def cost_or(self, typical: float) -> Floats:
        return np.where(np.isnan(self.unit_cost), typical, self.unit_cost)


# In the records below, `item` is a row number in Items.


@dataclass(frozen=True)
class ItemDays(Columns):
    item: Ints
    day: Days


@dataclass(frozen=True)
class EmptyFigures(Columns):
    """Stock figures of zero or less, in order of item and day."""

    item: Ints
    day: Days
    on_hand: Floats
    next_figure: Days


@dataclass(frozen=True)
class OrderLines(Columns):
    """Placed by the run's date. A receipt after that date is not known yet."""

    item: Ints
    place: Ints  # the item whose stock figure they move: another only among joined locations
    po: LongInts  # a hash of the order's number
    supplier_id: Ints
    order_date: Days
    due_date: Days
    receipt_date: Days
    quantity: Floats
    from_alert: Flags  # recorded by a buyer, and not yet in any file
    from_item_id: Ints  # what a transfer is taken from. 0 for a purchase.
    left_on: Days  # the first day whose count at that source lacks it. NEVER if it is still there.
    counted_before: Floats  # the figure of the day of its receipt, if it is known to lack it
    line: LongInts  # of an open one: see `order_and_item`
    agreed_cost: Floats  # of one unit, where a buyer has recorded it


def order_and_item(line: Ints) -> tuple[Ints, Ints]:
    """The ids of a line's order and of the item that was ordered, which plan_orders.sql packs."""
    return line >> 32, line & 0xFFFF_FFFF


@dataclass(frozen=True)
class OwnForecasts(Columns):
    """What the user expects to sell from `day` to `last_day`."""

    item: Ints
    place: Ints  # the item that it was given for: another only among joined locations
    day: Days
    last_day: Days
    quantity: Floats


@dataclass(frozen=True)
class CustomerOrders(Columns):
    """What is promised and not yet shipped."""

    item: Ints
    order_number: Texts
    due_date: Days
    quantity: Floats


@dataclass(frozen=True)
class Lots(Columns):
    """The parts of each item's latest stock figure that have an expiry date."""

    item: Ints
    expiry_date: Days
    quantity: Floats


@dataclass(frozen=True)
class Links(Columns):
    """Demand for one unit of `item` is demand for so many of another, at the same location."""

    item: Ints
    target_id: Ints
    quantity: Floats
    is_kit: Flags  # if not, the other is its successor
    is_phantom: Flags  # a kit that is never assembled


@dataclass(frozen=True)
class Linked:
    """What is kept of a chunk's own records, once its items have inherited from each other."""

    own: "Inputs"  # with only as much demand as it takes to roll stock forward
    network: Network
    in_a_circle: Flags
    has_absurd_link: Flags


@dataclass(frozen=True)
class Offers(Columns):
    """Valid on the run's date, and by the stock unit. Once assembled they are price lists."""

    item: Ints
    supplier_id: Ints
    supplier_sku: Texts
    price: Floats
    currency: Texts  # blank for the company's own
    rate: Floats
    lead_time_days: Floats
    pack_size: Floats
    min_order_quantity: Floats
    is_quoted: Flags  # the price is the supplier's, and not the SKU's cost in its place
    is_taken: Flags  # it is of the route that the item is bought by

    @property
    def unit_cost(self) -> Floats:
        return self.price * self.rate


@dataclass(frozen=True)
class Source:
    """A sales channel."""

    items: Ints  # that it has rows for
    first_day: int
    last_days: Days  # that those rows cover, among its last RECENT_DAYS


@dataclass(frozen=True)
class Inputs:
    items: Items
    demand: Demand
    sources: Mapping[str, Source]
    left_out: ItemDays  # stockouts and exclusions
    empty_figures: EmptyFigures
    orders: OrderLines
    returns: OrderLines  # to suppliers, and transfers out: `quantity` left on `receipt_date`
    policies: pl.DataFrame  # the columns that name a scope, and one for each setting
    events: pl.DataFrame  # as in plan_events.sql
    forecasts: OwnForecasts
    offers: Offers
    links: Links
    customer_orders: CustomerOrders
    lots: Lots
    linked: Linked | None = None

    @property
    def own(self) -> "Inputs":
        return self.linked.own if self.linked else self

    @property
    def network(self) -> Network:
        return self.linked.network if self.linked else Network.without_links(len(self.items))

    def histories_of(self, rows: Ints) -> "Inputs":
        """These items, with only what is needed to lay out their past."""
        if len(rows) == len(self.items):
            return self
        number = np.full(len(self.items), -1)
        number[rows] = np.arange(len(rows))
        records = {
            name: replace(own, item=number[own.item])
            for name in ("demand", "left_out", "empty_figures", "orders")
            for every in [getattr(self, name)]
            for own in [every[number[every.item] >= 0]]
        }
        return replace(self, items=self.items[rows], **records)
