"""The customer orders that cannot be met by their day, though stock is kept for them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from planner.planning.actions.action import Situation
from planner.planning.actions.decide import day_after
from planner.planning.arrays import (
    NEVER,
    Columns,
    Flags,
    Floats,
    Ints,
    as_date,
    item_days,
    totals_between,
)
from planner.planning.formulas import whole_days
from planner.planning.inputs import CustomerOrders
from planner.planning.problems import Problems
from planner.planning.supply.orders import OpenOrders
from planner.presenting.words import figure

SHORTFALLS = pl.Schema(
    {
        "item_id": pl.Int64,
        "order_number": pl.String,
        "due_date": pl.Date,
        "quantity": pl.Float64,
        "short_quantity": pl.Float64,
        "ready_on": pl.Date,
    }
)


@dataclass(frozen=True)
class _Needs(Columns):
    """An order is a need. What its item lacks becomes needs of its parts, or of its source."""

    item: Ints
    day: Ints  # counted from the run's date
    quantity: Floats
    parent: Ints  # the need that it serves, or -1
    days_to_parent: Ints
    # Filled in once the item's turn has come.
    short: Floats
    ready: Floats  # the first day on which all of it is there; infinite for never


def late_promises(now: Situation, orders: CustomerOrders) -> pl.DataFrame:
    """Rows of plan_shortfalls. `now` has each item's own stock and orders, with no kits in them."""
    if not len(orders):
        return SHORTFALLS.to_frame()
    orders = orders[np.lexsort((orders.order_number, orders.due_date, orders.item))]
    days, count = np.maximum(orders.due_date - now.as_of, 0), len(orders)
    needs = _unmet(orders.item, days, orders.quantity, np.full(count, -1), np.zeros_like(days))
    depth = now.network.steps.depths(len(now.items))
    supply = _supply(now)
    for turn in range(depth.max() + 1):
        rows = np.flatnonzero(depth[needs.item] == turn)
        needs = _Needs.joined([needs, _serve(now, supply, needs, rows)])
    for turn in range(depth.max(), 0, -1):
        _report_back(needs, depth[needs.item] == turn - 1)

    short, ready_on = needs.short[:count].round(6), day_after(now.as_of, needs.ready[:count])
    every = pl.DataFrame(
        {
            "item_id": now.items.item_id[orders.item],
            "order_number": orders.order_number.tolist(),
            "due_date": orders.due_date,
            "quantity": orders.quantity,
            "short_quantity": short,
            "ready_on": pl.Series(ready_on).replace(NEVER, None),
        }
    )
    return every.filter(short > 0).cast(SHORTFALLS)


def _unmet(item: Ints, day: Ints, quantity: Floats, parent: Ints, days_to_parent: Ints) -> _Needs:
    return _Needs(item, day, quantity, parent, days_to_parent, *np.zeros((2, len(item))))


def _serve(now: Situation, supply: OpenOrders, needs: _Needs, rows: Ints) -> _Needs:
    """Serve these needs, the earliest first. Return those that they give rise to."""
    rows = rows[np.lexsort((needs.day[rows], needs.item[rows]))]
    own, items = needs[rows], now.items
    so_far = np.cumsum(own.quantity)
    so_far -= (so_far - own.quantity)[np.searchsorted(own.item, own.item)]
    short = (so_far - _supplied_by(supply, own.item, own.day.clip(0))).clip(0, own.quantity)
    ready = _day_of_supplying(supply, own.item, so_far)

    may_buy = (items.is_bought & items.planned)[own.item]
    ready = np.where(may_buy, np.minimum(ready, now.days_to_arrive[own.item]), ready)
    cannot_tell = (np.isnan(now.stock.on_hand) & ~items.passes_on)[own.item]
    ready[cannot_tell] = 0
    needs.short[rows], needs.ready[rows] = short.round(6) * (ready > own.day.clip(0)), ready

    steps, lacking = now.network.steps, rows[needs.short[rows] > 0]
    which, step = steps.from_each(needs.item[lacking])
    parent = lacking[which]
    is_sent = items.is_supplied[needs.item[parent]]
    transit = np.where(is_sent, whole_days(now.lead.avg_lead_time_days[needs.item[parent]]), 0)
    quantity = needs.short[parent] * steps.weight[step]
    return _unmet(steps.target[step], needs.day[parent] - transit, quantity, parent, transit)


def _report_back(needs: _Needs, is_parent: Flags) -> None:
    """A need is as short as the shortest of its parts, and ready when the last of them is."""
    children = needs[(needs.parent >= 0) & is_parent[needs.parent]]
    parents, which = np.unique(children.parent, return_inverse=True)
    share, ready = np.zeros((2, len(parents)))
    np.maximum.at(share, which, np.where(children.day < 0, 1, children.short / children.quantity))
    np.maximum.at(ready, which, children.ready + children.days_to_parent)
    needs.short[parents] *= share
    needs.ready[parents] = np.minimum(needs.ready[parents], ready)


def _supply(now: Situation) -> OpenOrders:
    """Stock and open orders alike, with `due` counted from the run's date."""
    items, orders, heirs = now.items, now.orders, now.network.heirs(now.items.role)
    rows, is_replaced = np.arange(len(items)), items.role == "replaced"
    stock = np.where(items.passes_on, now.stock.passed_on(items.reserved), now.free_stock)
    supply = OpenOrders.joined(
        [
            OpenOrders.of(rows, np.full(len(rows), now.as_of), np.nan_to_num(stock)),
            now.stock.unlisted_orders(now.as_of, now.lead.avg_lead_time_days),
            orders,
            orders.moved(heirs),
        ]
    )
    supply = supply[~is_replaced[supply.item]]
    return OpenOrders.of(supply.item, (supply.due - now.as_of).clip(0), supply.quantity).in_order()


def _supplied_by(supply: OpenOrders, item: Ints, day: Ints) -> Floats:
    keys = item_days(supply.item, supply.due)
    return totals_between(keys, supply.quantity, item, np.zeros_like(day), day)


def _day_of_supplying(supply: OpenOrders, item: Ints, units: Floats) -> Floats:
    so_far = (supply.earlier() + supply.quantity).round(6)
    # Complex numbers sort by their real part, and then by the other.
    row = np.searchsorted(supply.item + 1j * so_far, item + 1j * units.round(6))
    is_its_own = np.append(supply.item, -1)[row] == item
    return np.where(is_its_own, np.append(supply.due, 0)[row], np.inf)


def warn_of_promises(
    now: Situation, orders: CustomerOrders, late: pl.DataFrame, problems: Problems
) -> None:
    items = now.items
    named = [
        f"customer order {number} for {due} will be {figure(short)} short"
        + (f" until {ready_on}" if ready_on else "")
        for _, number, due, _, short, ready_on in late.iter_rows()
    ]
    problems.add_lists("late_customer_order", items.row_of(late["item_id"].to_numpy()), named)

    overdue = orders[orders.due_date < now.as_of]
    named = [
        f"customer order {number} was due on {as_date(due)}, and counts until it is shipped"
        for number, due in zip(overdue.order_number, overdue.due_date, strict=True)
    ]
    problems.add_lists("overdue_customer_order", overdue.item, named)

    has_orders = np.isin(np.arange(len(items)), orders.item)
    words = "nothing is bought for its customer orders, since it has no stock figure"
    is_uncounted = np.isnan(now.stock.on_hand) & ~items.passes_on
    problems.add("late_customer_order", has_orders & is_uncounted, words)
