"""Lead times: set, learned from orders, or quoted."""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import (
    NEVER,
    Columns,
    Flags,
    Floats,
    Ints,
    Texts,
    ratio,
    texts,
    tidy,
    totals,
)
from planner.planning.inputs import Inputs, Items, RunParameters
from planner.planning.periods import each_day
from planner.planning.problems import Problems
from planner.planning.settings.definitions import ItemSettings
from planner.planning.supply.deliveries import TimedOrders, item_orders
from planner.planning.supply.offers import quotes_by_quantity
from planner.planning.supply.overdue import lengthen_the_mean, overdue_waits
from planner.planning.terms import LONGEST_CLOSURE

ENOUGH_ORDERS = 3
DEFAULT_DAYS = 14


@dataclass(frozen=True)
class LeadTimes(Columns):
    avg_lead_time_days: Floats
    std_lead_time_days: Floats
    max_lead_time_days: Floats
    lead_time_source: Texts
    lead_time_lines: Ints  # the received orders behind it
    overdue_orders: Ints  # the awaited orders that have lengthened it
    overdue_days: Floats  # and by how much
    closed_days: Floats  # of the supplier, which the next order must outlast


@dataclass(frozen=True)
class SupplierOrders:
    """The whole catalogue's orders, boiled down to what any item may ask of them."""

    supplier_id: Ints  # in order, from 0 for none
    received: dict[int, LeadTimes]  # of each of those, for each value of history_days
    awaited: TimedOrders  # in order of supplier

    @classmethod
    def of(cls, orders: TimedOrders, parameters: RunParameters) -> "SupplierOrders":
        ids = np.union1d([0], np.unique(orders.supplier_id))
        owner = np.searchsorted(ids, orders.supplier_id)
        received = {
            days: _learned(orders.where(recent), owner[recent], len(ids), "supplier")
            for days in parameters.all_history_days
            for recent in [_received_within(orders, days, parameters)]
        }
        awaited = orders[orders.receipt_date == NEVER]
        return cls(ids, received, awaited[np.argsort(awaited.supplier_id, kind="stable")])

    def lead_times(self, supplier_id: Ints, history_days: Floats) -> LeadTimes:
        known = np.isin(supplier_id, self.supplier_id)
        row = np.searchsorted(self.supplier_id, supplier_id * known)
        found = _single(np.zeros(len(row)), "supplier")
        for days, each in self.received.items():
            found.overwrite(history_days == days, each[row[history_days == days]])
        return found

    def awaited_from(self, supplier_id: Ints) -> tuple[TimedOrders, Ints]:
        """The orders of each of these suppliers in turn, and for each order, which that is."""
        first, stop = np.searchsorted(self.awaited.supplier_id, [supplier_id, supplier_id + 1])
        owner, row = each_day(first, stop - 1)
        return self.awaited[row], owner


def lead_times(
    inputs: Inputs,
    settings: ItemSettings,
    suppliers: SupplierOrders,
    parameters: RunParameters,
    problems: Problems,
) -> LeadTimes:
    items, orders = inputs.items, item_orders(inputs.orders, parameters.suppliers)
    present = items.supplier_id[orders.item]
    orders = orders.where(
        (orders.supplier_id == present) | (present == 0) | (orders.supplier_id == 0)
    )
    came = orders[_received_within(orders, settings.history_days[orders.item], parameters)]
    own = _learned(came, came.item, len(items), "receipts")
    usual = _best_known(items, own, suppliers.lead_times(items.supplier_id, settings.history_days))
    # Past orders of any size say nothing of a lead time that depends on the quantity.
    quoted = quotes_by_quantity(items, inputs.offers)
    usual.overwrite(quoted, _single(items.quoted_lead_time_days[quoted], "quoted"))

    chosen = _with_overdue(usual, orders, orders.item, settings.max_overdue_days, parameters)
    shared = usual.lead_time_source == "supplier"
    theirs = _with_suppliers_overdue(
        usual[shared], items.supplier_id[shared], settings[shared], suppliers, parameters
    )
    chosen.overwrite(shared, theirs)

    is_set = ~np.isnan(settings.lead_time_days)
    chosen.overwrite(is_set, _single(settings.lead_time_days[is_set], "policy"))
    extra = parameters.change.extra_lead_time_days * parameters.change.applies_to(items.item_id)
    for figure in (chosen.avg_lead_time_days, chosen.max_lead_time_days):
        np.maximum(figure + extra, 0, out=figure)
    supplied = items.from_location_id > 0
    chosen.overwrite(supplied, _single(items.transit_days, "transit")[supplied])
    to_cover = protection_days(chosen, settings)
    closed = parameters.suppliers.closed_ahead(items.bought_from, parameters.as_of, to_cover)
    chosen.closed_days[:] = np.minimum(closed, LONGEST_CLOSURE)
    words = f"its supplier is closed for {{}} days, of which only {LONGEST_CLOSURE} are stocked for"
    problems.add("long_closure", closed > LONGEST_CLOSURE, words, closed)
    _warn(chosen, problems)
    return chosen


def protection_days(lead: LeadTimes, settings: ItemSettings) -> Floats:
    """How long stock must last: until an order placed at the next chance arrives."""
    return lead.avg_lead_time_days + settings.review_days + lead.closed_days


def _best_known(items: Items, own: LeadTimes, of_supplier: LeadTimes) -> LeadTimes:
    chosen = _single(np.full(len(items), float(DEFAULT_DAYS)), "default")
    for applies, source in (  # the later one wins
        (own.lead_time_lines > 0, own),
        (of_supplier.lead_time_lines >= ENOUGH_ORDERS, of_supplier),
        (~np.isnan(items.quoted_lead_time_days), _single(items.quoted_lead_time_days, "quoted")),
        (own.lead_time_lines >= ENOUGH_ORDERS, own),
    ):
        chosen.overwrite(applies, source[applies])
    return chosen


def _received_within(orders: TimedOrders, days: int | Floats, parameters: RunParameters) -> Flags:
    return (orders.receipt_date < NEVER) & (orders.receipt_date >= parameters.as_of - days)


def _learned(orders: TimedOrders, owner: Ints, owners: int, source: str) -> LeadTimes:
    """An item's lead time varies from order to order, and among the items of one order too."""
    count = np.bincount(owner, minlength=owners)
    mean = ratio(totals(owner, orders.days, owners), count)
    between = ratio(totals(owner, tidy(orders.days - mean[owner]) ** 2, owners), count - 1)
    within = ratio(totals(owner, orders.variance, owners), count)
    found = _single(mean, source)
    np.maximum.at(found.max_lead_time_days, owner, orders.longest)
    return replace(found, std_lead_time_days=np.sqrt(between + within), lead_time_lines=count)


def _with_overdue(
    usual: LeadTimes,
    orders: TimedOrders,
    owner: Ints,
    max_overdue_days: Floats,
    parameters: RunParameters,
) -> LeadTimes:
    """Add the overdue orders to those behind each figure. None of the figures falls."""
    before, deviation = usual.avg_lead_time_days, usual.std_lead_time_days
    # A quote or the default weighs as much as the orders that it takes to replace a quote.
    known = np.where(usual.lead_time_lines > 0, usual.lead_time_lines, ENOUGH_ORDERS)
    owner, waited = overdue_waits(orders, owner, before, max_overdue_days, parameters)
    counts = lengthen_the_mean(owner, waited, before, known)
    owner, waited = owner[counts], waited[counts]

    overdue = np.bincount(owner, minlength=len(usual))
    added = totals(owner, waited - before[owner], len(usual)) / (known + overdue)
    mean, longest = before + added, usual.max_lead_time_days.copy()
    squares = (known - 1) * deviation**2 + known * added**2
    squares += totals(owner, (waited - mean[owner]) ** 2, len(usual))
    scatter = np.sqrt(ratio(squares, known + overdue - 1)) * (overdue > 0)
    np.maximum.at(longest, owner, waited)
    return replace(
        usual,
        avg_lead_time_days=mean,
        std_lead_time_days=np.maximum(deviation, scatter),
        max_lead_time_days=longest,
        overdue_orders=overdue,
        overdue_days=added,
    )


def _with_suppliers_overdue(
    usual: LeadTimes,
    supplier_id: Ints,
    settings: ItemSettings,
    suppliers: SupplierOrders,
    parameters: RunParameters,
) -> LeadTimes:
    """Worked out once for all the items that have the same supplier and settings."""
    alike = np.column_stack([supplier_id, settings.history_days, settings.max_overdue_days])
    _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
    orders, owner = suppliers.awaited_from(supplier_id[first])
    patience = settings.max_overdue_days[first]
    return _with_overdue(usual[first], orders, owner, patience, parameters)[group]


def _single(days: Floats, source: str) -> LeadTimes:
    rows = len(days)
    return LeadTimes(
        avg_lead_time_days=days.copy(),
        std_lead_time_days=np.zeros(rows),
        max_lead_time_days=days.copy(),
        lead_time_source=texts(rows, source),
        lead_time_lines=np.zeros(rows, np.int64),
        overdue_orders=np.zeros(rows, np.int64),
        overdue_days=np.zeros(rows),
        closed_days=np.zeros(rows),
    )


def _warn(lead: LeadTimes, problems: Problems) -> None:
    words = f"no lead time is known, so the default of {DEFAULT_DAYS} days is used"
    problems.add("default_lead_time", lead.lead_time_source == "default", words)
    words = "overdue orders add {} days to the lead time: if they have come, import their receipts"
    problems.add("overdue_orders", lead.overdue_days > 1, words, lead.overdue_days.round(1))
