"""Add the past demand of items to that of the items which serve it.

The sum shows how much their demand varies. What they are expected to sell is not taken from it,
but added up from their sources: see `Network`.

A day on which one of them was out of stock or excluded gets its usual demand, since leaving the day
out would leave a hub of many shops with none. The day is left out if that goes for all of them.

A **code** is an item as it was sold. Its **heir** is its last successor, or the item itself. A
**target** is an item whose history is made up here.

Shapes: an array has one number for each item of the chunk, unless a comment says otherwise.
"""

from dataclasses import dataclass, replace

import numpy as np

from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, ratio, tidy, totals
from planner.planning.demand import Demand
from planner.planning.flows import Flows, Network
from planner.planning.forecast.events import Events
from planner.planning.forecast.schedule import Schedule
from planner.planning.history.daily import on_one_calendar
from planner.planning.history.demand_rows import daily_totals
from planner.planning.inputs import Inputs, ItemDays, Items
from planner.planning.network.own_sales import heir_of_each
from planner.planning.periods import last_whole_period_end, period_end, period_start

USUAL_DAYS = 365
SHARE_DAYS = 91


@dataclass(frozen=True)
class _Sales:
    """The grids are (items, days). The steps of `inherit` change them in place, as they are big."""

    days: Days  # (days,), consecutive
    sold: Floats
    begun: Flags  # from the item's first sale to the end of the last whole period
    left_out: Flags  # begun, but out of stock or excluded, so that the day says nothing

    def usable(self, rows: Ints | slice = slice(None)) -> Flags:
        return self.begun[rows] & ~self.left_out[rows]


def inherit(inputs: Inputs, network: Network, heirs: Flows) -> tuple[Inputs, Network]:
    """`heirs` lead from each replaced SKU to its last successor."""
    count = len(inputs.items)
    heir, in_heirs_units = heir_of_each(heirs, count), np.ones(count)
    in_heirs_units[heirs.item] = heirs.weight
    from_codes = _codes_in_histories(inputs.items, network, heir, in_heirs_units)
    inputs = _with_targets_marked(inputs, from_codes)
    items = inputs.items
    if not len(inputs.demand):
        return inputs, replace(network, share=np.zeros(count), on_sale=np.zeros((count, 2), int))

    # What the network keeps is taken while each row still holds only its own code's sales.
    sales = _own_sales(inputs)
    on_sale = _days_on_sale(items, heir)
    usual = _usual_sales(inputs, network, sales, last_day=on_sale[:, 1])
    network = replace(
        network,
        share=np.where(network.sells, _shares(items, heirs, sales) / in_heirs_units, 0),
        blend=replace(from_codes, weight=from_codes.weight * usual[from_codes.item]),
        on_sale=on_sale,
    )

    _merge_into_heirs(sales, items, heirs)
    from_heirs = _from_heirs(from_codes, heir, in_heirs_units)
    inputs = replace(inputs, items=_with_inherited_dates(items, network, heir, from_heirs))
    _fill_gaps(sales, inputs, from_heirs)
    return _with_sums(inputs, from_heirs, sales), network


def _codes_in_histories(
    items: Items, network: Network, heir: Ints, in_heirs_units: Floats
) -> Flows:
    """From each code that has sold, to each target that has its sales."""
    sellers, flows = np.flatnonzero(items.last_demand < NEVER), network.demand

    # A shop's sales are in its hub's sum, and a kit's in those of its parts.
    is_for_another = network.is_a_sum[flows.target] & (heir[flows.item] != flows.target)
    into_other_sums = flows[is_for_another & np.isin(flows.item, sellers)]

    # What a hub or a part sells itself is in its sum too.
    own = sellers[network.is_a_sum[heir[sellers]]]
    into_own_sums = Flows(own, heir[own], in_heirs_units[own])

    # If any of an heir's codes is forecast from another row than its own, that row has them all.
    moved = sellers[network.sales_row[sellers] != sellers]
    sharing = sellers[np.isin(heir[sellers], heir[moved])]
    into_sales_rows = Flows(sharing, network.sales_row[sharing], in_heirs_units[sharing])
    return Flows.joined([into_other_sums, into_own_sums, into_sales_rows])


def _with_targets_marked(inputs: Inputs, from_codes: Flows) -> Inputs:
    is_target = np.isin(np.arange(len(inputs.items)), from_codes.target)
    items, empty = replace(inputs.items, inherits=is_target), inputs.empty_figures
    # A kit that is put together for each sale is never in stock.
    return replace(inputs, items=items, empty_figures=empty[items.role[empty.item] != "kit"])


def _own_sales(inputs: Inputs) -> _Sales:
    items = inputs.items
    days = np.arange(inputs.demand.day.min(), inputs.demand.last_day.max() + 1)
    end = last_whole_period_end(np.full(len(items), days[-1]), items.period, items.last_demand)
    history = on_one_calendar(inputs, items.first_demand, end, days)
    begun = (days >= items.first_demand[:, None]) & (days <= end[:, None])
    return _Sales(days, history.quantity, begun, left_out=begun & ~history.usable)


def _last_days(items: Items) -> Days:
    """The end of the period of each item's last sale, or 0 if it has none."""
    start = period_start(items.last_demand, items.period, items.last_demand)
    return np.where(items.last_demand < NEVER, period_end(start, items.period), 0)


def _days_on_sale(items: Items, heir: Ints) -> Days:
    """(items, 2): the first day and the last.

    A replaced SKU ends with its last sale, if a later code has sold.
    """
    launch = np.where(items.last_demand < NEVER, items.first_demand, 0)
    latest_launch = np.zeros(len(items), np.int64)
    np.maximum.at(latest_launch, heir, launch)
    has_ended = (items.role == "replaced") & (items.first_demand < latest_launch[heir])
    return np.column_stack([items.first_demand, np.where(has_ended, _last_days(items), NEVER)])


def _usual_sales(inputs: Inputs, network: Network, sales: _Sales, last_day: Days) -> Floats:
    """Each code's in a day, over its last days on sale, and outside events if it has such days."""
    count = len(inputs.items)
    if inputs.events.is_empty():
        return np.ones(count)  # it only ever weighs events
    events = Events(Schedule.of(inputs.items, inputs.events, ()), network)

    # These are (items, days).
    selling = sales.usable() & (sales.days <= last_day[:, None])
    plain = selling & ~events.touch_own_sales(np.arange(count), sales.days)
    counted = np.where(plain.any(axis=1, keepdims=True), plain, selling)
    place_from_the_end = np.cumsum(counted[:, ::-1], axis=1, dtype=np.int16)[:, ::-1]
    counted &= place_from_the_end <= SHARE_DAYS
    return _daily_mean(sales.sold, counted)


def _daily_mean(sold: Floats, counted: Flags) -> Floats:
    """Of each row, over the days that are counted. Both are (rows, days)."""
    return ratio(tidy((sold * counted).sum(axis=1)), counted.sum(axis=1))


def _shares(items: Items, heirs: Flows, sales: _Sales) -> Floats:
    """Each code's part in what a SKU and those that it replaces sell between them.

    It is taken over the last days, and not before the newest of them began to sell.
    """
    count, last_codes = len(items), np.unique(heirs.target)
    members = Flows.joined([heirs, Flows.one_to_one(last_codes, last_codes)])
    sellers = members[items.last_demand[members.item] < NEVER]
    code, heir = sellers.item, sellers.target  # (sellers,)

    last_sale = _last_days(items)[code]  # (sellers,)
    latest_sale, latest_launch = np.zeros((2, count), np.int64)  # by heir
    np.maximum.at(latest_sale, heir, last_sale)
    np.maximum.at(latest_launch, heir, items.first_demand[code])
    first_day = np.maximum(latest_launch, latest_sale - SHARE_DAYS + 1)

    lately = sales.days >= first_day[heir, None]  # (sellers, days)
    units = sellers.weight * tidy((sales.sold[code] * lately).sum(axis=1))
    # If nothing has sold lately, the codes that sold last take equal parts.
    has_sold = totals(heir, units, count)[heir] > 0
    units = np.where(has_sold, units, last_sale == latest_sale[heir])

    share = np.ones(count)
    share[members.item] = 0
    share[code] = ratio(units, totals(heir, units, count)[heir])
    return share


def _merge_into_heirs(sales: _Sales, items: Items, heirs: Flows) -> None:
    """Add each old code's row to its heir's.

    A day is left out if it is for one of them, and no other was on sale.
    """
    heir, old = heir_of_each(heirs, len(items)), heirs.item
    members = np.union1d(old, heirs.target)
    selling = sales.usable(members) & (sales.days <= _last_days(items)[members, None])
    any_on_sale = np.zeros_like(sales.left_out)  # (items, days), in the rows of the heirs
    np.logical_or.at(any_on_sale, heir[members], selling)

    # An old SKU that stays empty says nothing of the days after its successor has come.
    superseded = sales.days >= items.first_demand[heir[old], None]  # (old codes, days)
    np.logical_or.at(sales.left_out, heir[old], sales.left_out[old] & ~superseded)
    np.logical_or.at(sales.begun, heir[old], sales.begun[old])
    np.add.at(sales.sold, heir[old], sales.sold[old] * heirs.weight[:, None])
    np.logical_and(sales.left_out, ~any_on_sale, out=sales.left_out)


def _from_heirs(from_codes: Flows, heir: Ints, in_heirs_units: Floats) -> Flows:
    """The same flows, once a SKU and those that it replaces are one."""
    code, target = from_codes.item, from_codes.target
    flows = Flows(heir[code], target, from_codes.weight / in_heirs_units[code])
    _, first_of_each_pair = np.unique(flows.target << 32 | flows.item, return_index=True)
    return flows[first_of_each_pair]


def _with_inherited_dates(items: Items, network: Network, heir: Ints, from_heirs: Flows) -> Items:
    """A target takes the longest kind of period among those that it inherits from."""

    def over_its_codes(how: np.ufunc, values: Ints) -> Ints:
        by_heir = values.copy()
        how.at(by_heir, heir, values)
        by_target = by_heir.copy()
        how.at(by_target, from_heirs.target, by_heir[from_heirs.item])
        return np.where(items.inherits, by_target, values)

    # As one number, the greatest is the longest period, with the last sale among those of its kind.
    period_and_day = items.period * NEVER + items.last_demand
    greatest = over_its_codes(np.maximum, np.where(items.last_demand < NEVER, period_and_day, 0))
    has_sold = greatest >= NEVER
    period = np.where(has_sold, greatest // NEVER, items.period)
    last_sale = np.where(has_sold, greatest % NEVER, NEVER)

    first_sale = over_its_codes(np.minimum, items.first_demand)
    began_earlier = first_sale < items.first_demand[network.owner]
    return replace(
        items,
        period=period,
        first_demand=np.where(has_sold, period_start(first_sale, period, last_sale), NEVER),
        last_demand=last_sale,
        active_from=np.where(began_earlier, NEVER, items.active_from),
    )


def _fill_gaps(sales: _Sales, inputs: Inputs, from_heirs: Flows) -> None:
    """Give each day that is left out the item's mean over the last year of its targets' histories.

    That is in whole units where the item sells so, or the sum would seem to be weighed.
    """
    known_until = np.zeros(len(inputs.items), np.int64)
    np.maximum.at(known_until, from_heirs.item, _last_days(inputs.items)[from_heirs.target])
    days, rows = sales.days, np.flatnonzero(sales.left_out.any(axis=1))

    # These are (rows, days), or (rows, 1).
    days_ago = known_until[rows, None] - days
    counted = sales.usable(rows) & (days_ago >= 0) & (days_ago < USUAL_DAYS)
    rate = _daily_mean(sales.sold[rows], counted)[:, None]
    in_whole_units = np.floor(rate * (days + 1)) - np.floor(rate * days)
    own = inputs.demand.of_items(rows)
    sells_fractions = np.isin(rows, own.item[own.quantity % 1 > 0])[:, None]
    usual = np.where(sells_fractions, rate, in_whole_units)
    sales.sold[rows] = np.where(sales.left_out[rows], usual, sales.sold[rows])


def _with_sums(inputs: Inputs, from_heirs: Flows, sales: _Sales) -> Inputs:
    """Each target's own records give way to the sum of what flows into it."""
    items, days = inputs.items, sales.days
    targets, is_kept = np.flatnonzero(items.inherits), ~items.inherits
    weights = from_heirs.matrix(len(items))[targets]  # sparse, (targets, items)

    # These are (targets, days).
    is_known = days <= _last_days(items)[targets, None]
    total = weights @ sales.sold
    if sales.left_out.any():
        any_left_out, none_usable = weights @ sales.left_out > 0, weights @ sales.usable() == 0
        target, day = np.nonzero(is_known & any_left_out & none_usable)
    else:
        target = day = np.zeros(0, np.int64)
    left_out = ItemDays(targets[target], days[day])

    target, day = np.nonzero(is_known & (total > 0))
    sums = daily_totals(items, targets[target], days[day], total[target, day])
    sums = replace(sums, quantity=sums.quantity.round(6))
    return replace(
        inputs,
        demand=_merged(inputs.demand[is_kept[inputs.demand.item]], sums),
        left_out=ItemDays.joined([inputs.left_out[is_kept[inputs.left_out.item]], left_out]),
        empty_figures=inputs.empty_figures[is_kept[inputs.empty_figures.item]],
    )


def _merged(rows: Demand, more: Demand) -> Demand:
    """Each is in order, and no item is in both."""
    place = np.searchsorted(rows.item, more.item)
    day = np.insert(rows.day, place, more.day)
    # Daily rows share one array for both of their days, which saves memory.
    are_daily = _is_daily(rows) and _is_daily(more)
    return Demand(
        item=np.insert(rows.item, place, more.item),
        day=day,
        last_day=day if are_daily else np.insert(rows.last_day, place, more.last_day),
        quantity=np.insert(rows.quantity, place, more.quantity),
    )


def _is_daily(rows: Demand) -> bool:
    return rows.last_day is rows.day or bool((rows.last_day == rows.day).all())
