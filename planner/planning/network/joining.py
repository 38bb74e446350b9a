"""One item out of a SKU's records at several locations, where some of its files name none.

A shop's sales export has no location, so its rows are at `main`, while its stock export names the
shop floor and the back room. Planned apart, the sales have no stock and the stock has no sales.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from planner.planning.arrays import NEVER, Days, Flags, Ints, item_days, tidy, totals
from planner.planning.inputs import EmptyFigures, Inputs, ItemDays, Items, Links, OrderLines
from planner.planning.network.graphs import reached_from
from planner.planning.problems import Problems
from planner.planning.settings.definitions import KEYS


def choose_hosts(items: Items, links: Links, forecast: Ints, *recorded: Ints) -> Ints:
    """For each item, the row of the item that it is planned as. Mostly that is its own.

    A SKU's host is `main` if that sells, else the only location that does. A location that sells
    nothing joins it, provided that one of the two is `main` and that they are not both counted.
    `forecast` are the items with demand to come, which stands in for sales if the SKU has
    none. `recorded` are those that have order lines or days left out. An item that inherits
    sales counts as selling. A location that supplies another, or is supplied, stays apart.
    """
    own, sku = np.arange(len(items)), items.sku_numbers()
    sells, counted = items.last_demand < NEVER, items.counted_on < NEVER
    sells |= reached_from(sells, links.item, items.row_of(links.target_id))
    sells |= np.isin(own, forecast) & (totals(sku, sells, len(items))[sku] == 0)
    sells_alone = totals(sku, sells, len(items))[sku] == 1
    host_of_sku = np.full(len(items), -1)
    hosts = sells & (items.at_main | sells_alone)
    host_of_sku[sku[hosts]] = own[hosts]
    host = host_of_sku[sku]

    has_records = counted | np.isin(own, np.concatenate([forecast, *recorded]))
    joins = (host >= 0) & ~sells & has_records & (items.at_main | items.at_main[host])
    joins &= ~counted[host] | (~counted & sells_alone)
    on_a_route = (items.from_location_id > 0) | np.isin(items.location_id, items.from_location_id)
    return np.where(joins & ~on_a_route & ~on_a_route[host], host, own)


def join(inputs: Inputs, host: Ints) -> Inputs:
    """Give each host its guests' records. A guest keeps its stock figure, and is not planned.

    Of a place for unusable stock, the host gets only what is on order from suppliers.
    """
    items, left_out = inputs.items, inputs.left_out
    guest = host != np.arange(len(items))
    if not guest.any():
        return inputs
    aside = guest & items.is_unusable
    counted = (items.counted_on < NEVER) & ~aside
    orders = _without_superseded(inputs.orders, host)
    orders = orders[~(aside[orders.item] & (orders.from_item_id > 0))]
    promised, lots = inputs.customer_orders, inputs.lots[~aside[inputs.lots.item]]
    return replace(
        inputs,
        customer_orders=replace(promised, item=host[promised.item]),
        lots=replace(lots, item=host[lots.item]),
        items=_add_up_figures(items, host, guest, aside).uncounted(aside),
        left_out=ItemDays(host[left_out.item], left_out.day),
        empty_figures=_empty_everywhere(inputs, host, guest & counted),
        orders=_moved(orders, host, counted | aside),
        returns=_moved(inputs.returns, host, counted | aside),
        forecasts=replace(inputs.forecasts, item=host[inputs.forecasts.item]),
    )


def hosts_of(items: Items) -> Ints:
    """`choose_hosts`, read back from items that have been joined."""
    return items.row_of(items.planned_as)


def describe(items: Items) -> pl.DataFrame:
    """For each host, the plan's columns that name the guests whose stock it has."""
    guests = items[(items.planned_as != items.item_id) & ~items.is_unusable]
    rows = pl.DataFrame(
        {"item_id": guests.planned_as, "id": guests.item_id, "name": guests.location.tolist()},
        schema_overrides={"name": pl.String},
    )
    return rows.group_by("item_id").agg(
        joined_locations=pl.col("name").sort().str.join(", "),
        joined_item_ids=pl.col("id").sort(),
    )


def warn_of_records_apart(inputs: Inputs, problems: Problems) -> None:
    """Of the orders and the settings that no selling item gets the benefit of."""
    items, orders, sku = inputs.items, inputs.orders, inputs.items.sku_numbers()
    sells = items.last_demand < NEVER
    stranded = (~sells & (items.counted_on == NEVER) & ~items.passes_on)[orders.item] & (
        orders.receipt_date == NEVER
    )
    units = totals(sku[orders.item], orders.quantity * stranded, len(items))[sku]
    words = "{} units on order do not count here: their location has neither sales nor stock"
    problems.add("order_elsewhere", sells & (units > 0), words, units)

    host = hosts_of(items)
    if not len(guests := np.flatnonzero(host != np.arange(len(items)))):
        return
    places = pl.DataFrame({name: vars(items)[name][guests] for name in ("location_id", "sku_id")})
    for_planning = pl.any_horizontal(pl.col(KEYS).exclude("location_stock").is_not_null())
    settled = places.with_columns(host=host[guests]).join(
        inputs.policies.filter(for_planning).select("location_id", its_sku="sku_id"), "location_id"
    )
    settled = settled.filter(pl.col("its_sku").fill_null(pl.col("sku_id")) == pl.col("sku_id"))
    unused = np.isin(np.arange(len(items)), settled["host"].to_numpy())
    words = "the settings of the locations that are joined to it are not used, only those for {}"
    problems.add("setting_unused", unused, words, items.location)


def _add_up_figures(items: Items, host: Ints, guest: Flags, aside: Flags) -> Items:
    """The latest figure of each location, dated by the newest of those that are not set `aside`."""
    gives = guest & (items.counted_on < NEVER)
    takes = np.isin(np.arange(len(items)), host[gives])
    usable = gives & ~aside
    sums = {
        name: np.where(takes, tidy(totals(host[adds], own[adds], len(items))), own)
        for name, adds in (("counted", usable), ("reserved", usable), ("incoming", gives))
        for own in [getattr(items, name)]
    }
    dates = usable | (gives & ~np.isin(host, host[usable]))
    counted_on = np.where(takes, -NEVER, items.counted_on)
    np.maximum.at(counted_on, host[dates], items.counted_on[dates])
    first_stocked = items.first_stocked.copy()
    np.minimum.at(first_stocked, host[~aside], items.first_stocked[~aside])
    return replace(
        items,
        planned=items.planned & ~guest,
        planned_as=items.item_id[host],
        counted_on=counted_on,
        first_stocked=first_stocked,
        **sums,
    )


def _moved(lines: OrderLines, host: Ints, counted: Flags) -> OrderLines:
    place = np.where(counted[lines.item], lines.item, host[lines.item])
    return replace(lines, item=host[lines.item], place=place)


def _without_superseded(orders: OrderLines, host: Ints) -> OrderLines:
    """A buyer records an order for the host, and a file then has it at the real location."""
    lines = pl.DataFrame({"host": host[orders.item], "po": orders.po, "item": orders.item})
    elsewhere = lines.select(pl.col("item").n_unique().over("host", "po") > 1).to_series()
    return orders[~(orders.from_alert & elsewhere.to_numpy())]


def _empty_everywhere(inputs: Inputs, host: Ints, gives: Flags) -> EmptyFigures:
    """A host's shelf is empty from a guest's empty figure on, while no other guest has stock."""
    figures, stocked_from = inputs.empty_figures, inputs.items.first_stocked
    theirs, guests = figures[gives[figures.item]], np.flatnonzero(gives)
    owner, had_stock = host[theirs.item], (theirs.day > stocked_from[theirs.item]) * 1

    def changes(item: Ints, day: Days, holding: Ints, **more: Any) -> pl.DataFrame:
        key = item_days(item, day)
        frame = pl.DataFrame({"key": key, "item": item, "day": day, "holding": holding})
        return frame.with_columns(on_hand=0.0, is_figure=False).with_columns(**more)

    # `holding` counts the guests that have stock, and `on_hand` is what the others come to.
    days = pl.concat(
        [
            changes(host[guests], stocked_from[guests], np.ones_like(guests)),
            changes(owner, theirs.day, -had_stock, on_hand=theirs.on_hand, is_figure=True),
            changes(owner, theirs.next_figure, had_stock, on_hand=-theirs.on_hand),
        ]
    )
    days = days.group_by("key").agg(
        pl.first("item", "day"), pl.sum("holding", "on_hand"), pl.any("is_figure")
    )
    days = days.sort("key").with_columns(
        pl.col("holding", "on_hand").cum_sum().over("item").round(6),
        next_figure=pl.col("day").shift(-1, fill_value=NEVER).over("item"),
    )
    empty = days.filter("is_figure", holding=0)
    joined = EmptyFigures(**{name: empty[name].to_numpy() for name in vars(figures)})
    both = EmptyFigures.joined([figures, joined])
    return both[np.lexsort((both.day, both.item))]
