"""Add the past demand of items to that of the items which serve it.

The sum shows how much their demand varies. What they are expected to sell is not taken from it,
but added up from their sources: see `Network`.

A day on which one of them was out of stock or excluded gets its usual demand, since leaving the day
out would leave a hub of many shops with none. The day is left out if that goes for all of them.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, ratio, tidy, totals
from planner.planning.flows import Flows, Network
from planner.planning.forecast.events import Events
from planner.planning.forecast.schedule import Schedule
from planner.planning.history.daily import on_one_calendar
from planner.planning.history.demand_rows import daily_totals
from planner.planning.inputs import Demand, Inputs, ItemDays, Items
from planner.planning.network.own_sales import heir_of_each
from planner.planning.periods import last_whole_period_end, period_end, period_start

USUAL_DAYS = 365
SHARE_DAYS = 91


def inherit(inputs: Inputs, network: Network, heirs: Flows) -> tuple[Inputs, Network]:
    """`heirs` lead from each replaced SKU to its last successor."""
    count = len(inputs.items)
    heir, weight = heir_of_each(heirs, count), np.ones(count)
    weight[heirs.item] = heirs.weight
    codes = _codes_in_histories(inputs.items, network, heir, weight)
    flows = _from_heirs(codes, heir, weight)
    items = replace(inputs.items, inherits=np.isin(np.arange(count), codes.target))
    # A kit that is put together for each sale is never in stock.
    figures = inputs.empty_figures[items.role[inputs.empty_figures.item] != "kit"]
    inputs = replace(inputs, items=items, empty_figures=figures)
    if not len(inputs.demand):
        return inputs, replace(network, share=np.zeros(count), on_sale=np.zeros((count, 2), int))

    days = np.arange(inputs.demand.day.min(), inputs.demand.last_day.max() + 1)
    sold, out, begun = _own_days(inputs, days)
    on_sale = _days_on_sale(items, heir)
    selling = begun & ~out & (days <= on_sale[:, [1]])
    usual = _usual_sales(inputs, network, days, sold, selling)
    network = replace(
        network,
        share=_shares(items, heirs, days, sold) / weight * network.sells,
        blend=replace(codes, weight=codes.weight * usual[codes.item]),
        on_sale=on_sale,
    )
    _merge_successors(items, heirs, days, sold, out, begun)
    inheriting = _with_inherited_dates(items, network, heir, flows)
    return _summed(replace(inputs, items=inheriting), flows, days, sold, out, begun), network


def _codes_in_histories(items: Items, network: Network, heir: Ints, weight: Floats) -> Flows:
    """From each code that has sold, to each history that is made up and has its sales."""
    sellers, flows = np.flatnonzero(items.last_demand < NEVER), network.demand
    into_sums = flows[network.is_a_sum[flows.target] & (heir[flows.item] != flows.target)]
    own_sums = sellers[network.is_a_sum[heir[sellers]]]
    made_up = sellers[np.isin(heir[sellers], heir[sellers[network.sales_row[sellers] != sellers]])]
    return Flows.joined(
        [
            into_sums[np.isin(into_sums.item, sellers)],
            Flows(own_sums, heir[own_sums], weight[own_sums]),
            Flows(made_up, network.sales_row[made_up], weight[made_up]),
        ]
    )


def _from_heirs(codes: Flows, heir: Ints, weight: Floats) -> Flows:
    """The same flows, once a SKU and those that it replaces are one."""
    flows = Flows(heir[codes.item], codes.target, codes.weight / weight[codes.item])
    return flows[np.unique(flows.target << 32 | flows.item, return_index=True)[1]]


def _summed(
    inputs: Inputs, flows: Flows, days: Days, sold: Floats, out: Flags, begun: Flags
) -> Inputs:
    items, last = inputs.items, _last_days(inputs.items)
    known_until = np.zeros(len(items), np.int64)
    np.maximum.at(known_until, flows.item, last[flows.target])
    _fill_gaps(inputs.demand, days, known_until, sold, out, begun)
    targets = np.flatnonzero(items.inherits)
    matrix, known = flows.matrix(len(items))[targets], days <= last[targets, None]
    total = matrix @ sold
    if out.any():
        row, column = np.nonzero(known & (matrix @ out > 0) & (matrix @ (begun & ~out) == 0))
    else:
        row = column = targets[:0]
    left_out = [
        inputs.left_out[~items.inherits[inputs.left_out.item]],
        ItemDays(targets[row], days[column]),
    ]

    row, column = np.nonzero(known & (total > 0))
    rows = daily_totals(items, targets[row], days[column], total[row, column])
    rows = replace(rows, quantity=rows.quantity.round(6))
    return replace(
        inputs,
        demand=_in_order(inputs.demand[~items.inherits[inputs.demand.item]], rows),
        left_out=ItemDays.joined(left_out),
        empty_figures=inputs.empty_figures[~items.inherits[inputs.empty_figures.item]],
    )


def _with_inherited_dates(items: Items, network: Network, heir: Ints, flows: Flows) -> Items:
    """A target takes the longest kind of period among those that it inherits from."""

    def gathered(how: np.ufunc, values: Ints) -> Ints:
        by_heir = values.copy()
        how.at(by_heir, heir, values)
        found = by_heir.copy()
        how.at(found, flows.target, by_heir[flows.item])
        return np.where(items.inherits, found, values)

    sells = items.last_demand < NEVER
    period, last = np.divmod(
        gathered(np.maximum, np.where(sells, items.period * NEVER + items.last_demand, 0)), NEVER
    )
    period, last = np.where(period > 0, period, items.period), np.where(period > 0, last, NEVER)
    first = gathered(np.minimum, items.first_demand)
    began_earlier = first < items.first_demand[network.owner]
    return replace(
        items,
        period=period,
        first_demand=np.where(last < NEVER, period_start(first, period, last), NEVER),
        last_demand=last,
        active_from=np.where(began_earlier, NEVER, items.active_from),
    )


def _last_days(items: Items) -> Days:
    start = period_start(items.last_demand, items.period, items.last_demand)
    return np.where(items.last_demand < NEVER, period_end(start, items.period), 0)


def _own_days(inputs: Inputs, days: Days) -> tuple[Floats, Flags, Flags]:
    """What each item sold, on which days that says nothing, and from when it was on sale."""
    items = inputs.items
    end = last_whole_period_end(np.full(len(items), days[-1]), items.period, items.last_demand)
    history = on_one_calendar(inputs, items.first_demand, end, days)
    begun = (days >= items.first_demand[:, None]) & (days <= end[:, None])
    return history.quantity, begun & ~history.usable, begun


def _days_on_sale(items: Items, heir: Ints) -> Days:
    """The first and the last. A replaced SKU ends with its last sale, if a later code has sold."""
    latest_launch = np.zeros(len(items), np.int64)
    np.maximum.at(latest_launch, heir, items.first_demand * (items.last_demand < NEVER))
    has_ended = (items.role == "replaced") & (items.first_demand < latest_launch[heir])
    return np.column_stack([items.first_demand, np.where(has_ended, _last_days(items), NEVER)])


def _usual_sales(
    inputs: Inputs, network: Network, days: Days, sold: Floats, selling: Flags
) -> Floats:
    """Each item's own in a day, over its last days on sale and outside events."""
    if inputs.events.is_empty():
        return np.ones(len(sold))  # it only ever weighs events
    events = Events(Schedule.of(inputs.items, inputs.events, ()), network)
    plain = selling & ~events.touch_own_sales(np.arange(len(sold)), days)
    counts = np.where(plain.any(axis=1, keepdims=True), plain, selling)
    counts &= np.cumsum(counts[:, ::-1], axis=1, dtype=np.int16)[:, ::-1] <= SHARE_DAYS
    return ratio(tidy((sold * counts).sum(axis=1)), counts.sum(axis=1))


def _shares(items: Items, heirs: Flows, days: Days, sold: Floats) -> Floats:
    """Each code's part in what a SKU and those that it replaces sell between them.

    It is taken over the last days, and not before the newest of them began to sell.
    """
    last_codes, share = np.unique(heirs.target), np.ones(len(items))
    codes = Flows.joined([heirs, Flows.one_to_one(last_codes, last_codes)])
    share[codes.item] = 0
    codes = codes[items.last_demand[codes.item] < NEVER]
    last, newest = np.zeros((2, len(items)), np.int64)
    np.maximum.at(last, codes.target, _last_days(items)[codes.item])
    np.maximum.at(newest, codes.target, items.first_demand[codes.item])
    lately = days >= np.maximum(newest, last - SHARE_DAYS + 1)[codes.target, None]
    units = codes.weight * tidy((sold[codes.item] * lately).sum(axis=1))
    sold_last = _last_days(items)[codes.item] == last[codes.target]
    units = np.where(totals(codes.target, units, len(items))[codes.target] > 0, units, sold_last)
    share[codes.item] = ratio(units, totals(codes.target, units, len(items))[codes.target])
    return share


def _merge_successors(
    items: Items, heirs: Flows, days: Days, sold: Floats, out: Flags, begun: Flags
) -> None:
    """A day is left out if it is for one of them, and no other was on sale."""
    old, heir, last = heirs.item, heir_of_each(heirs, len(items)), _last_days(items)
    members = np.union1d(old, heirs.target)
    on_sale = np.zeros_like(out)
    selling = begun[members] & ~out[members] & (days <= last[members, None])
    np.logical_or.at(on_sale, heir[members], selling)
    # An old SKU that stays empty says nothing of the days after its successor has come.
    superseded = days >= items.first_demand[heir[old], None]
    np.logical_or.at(out, heir[old], out[old] & ~superseded)
    np.logical_or.at(begun, heir[old], begun[old])
    np.add.at(sold, heir[old], sold[old] * heirs.weight[:, None])
    out &= ~on_sale


def _fill_gaps(
    demand: Demand, days: Days, known_until: Days, sold: Floats, out: Flags, begun: Flags
) -> None:
    """In whole units where the item sells so, or the sum would seem to be weighed."""
    rows = np.flatnonzero(out.any(axis=1))
    ago = known_until[rows, None] - days
    usable = begun[rows] & ~out[rows] & (ago >= 0) & (ago < USUAL_DAYS)
    rate = ratio(tidy((sold[rows] * usable).sum(axis=1)), usable.sum(axis=1))[:, None]
    own = demand.of_items(rows)
    in_fractions = np.isin(rows, own.item[own.quantity % 1 > 0])[:, None]
    usual = np.where(in_fractions, rate, np.floor(rate * (days + 1)) - np.floor(rate * days))
    sold[rows] = np.where(out[rows], usual, sold[rows])


def _in_order(rows: Demand, more: Demand) -> Demand:
    """Each is in order, and no item is in both."""
    place = np.searchsorted(rows.item, more.item)

    def merged(name: str) -> Any:
        return np.insert(getattr(rows, name), place, getattr(more, name))

    daily = all(
        part.last_day is part.day or (part.last_day == part.day).all() for part in (rows, more)
    )
    day = merged("day")
    return Demand(merged("item"), day, day if daily else merged("last_day"), merged("quantity"))
