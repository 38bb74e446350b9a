"""One item's stock over time, from its records as they are now and from its stored plan."""

from dataclasses import replace
from math import inf

import numpy as np

from planner.db.database import Connection
from planner.db.results import one_item
from planner.planning.ahead.rows import weekly_stock
from planner.planning.arrays import Floats, day_number, totals
from planner.planning.explain.coming_weeks import stored_dated, stored_path
from planner.planning.explain.stored import ItemPlan
from planner.planning.explain.timeline import (
    MOST_DAYS_AHEAD,
    ByDay,
    Moves,
    Planned,
    StockTimeline,
    by_day,
    stock_timeline,
)
from planner.planning.inputs import Inputs
from planner.planning.problems import Problems
from planner.planning.settings.definitions import values_in
from planner.planning.supply.lots import lots_today
from planner.planning.supply.orders import OpenOrders, open_orders
from planner.planning.supply.stock import stock_today
from planner.use_cases.planning.item_ahead import ItemAhead, members_of

DAYS = MOST_DAYS_AHEAD + 1


def item_stock(
    connection: Connection,
    inputs: Inputs,
    unlinked: Inputs,
    row: int,
    plan: ItemPlan,
    ahead: ItemAhead,
) -> StockTimeline | None:
    """None if it has no stock figure."""
    as_of, lead_time = day_number(plan["as_of"]), plan["avg_lead_time_days"]
    patience = values_in(plan["settings"])["max_overdue_days"]
    alike = np.ones(len(inputs.items))
    orders = open_orders(inputs, lead_time * alike, patience * alike, as_of, Problems())
    stocks = stock_today(inputs, orders, as_of, Problems())
    stock = replace(
        stocks[row], linked_on_hand=np.array(plan["linked_on_hand"] or 0.0)
    )  # with kits
    figures = one_item.counts(connection, members_of(plan), plan["as_of"])
    counts = {day_number(day): on_hand for day, on_hand in figures.items()}
    if np.isnan(stock.on_hand) or not counts:
        return None

    unlisted = stocks.unlisted_orders(as_of, lead_time * alike)
    coming = _with_old_codes(inputs, OpenOrders.joined([orders, unlisted]))
    lots = lots_today(inputs, stocks, as_of)
    lots = lots[lots.item == row]
    going = replace(
        _demand_on_its_shelf(plan, ahead),
        lots=by_day(zip(lots.expiry_date.tolist(), lots.quantity.tolist(), strict=True)),
        shelf_life_days=plan["shelf_life_days"] or inf,
        owes=bool(stock.takes_back_orders),
    )
    moved = has_moved(plan, float(stock.on_hand), float(stock.on_order))
    planned = _planned(plan, ahead, moved or one_item.is_revised(connection, plan["item_id"]))
    own = coming[coming.item == row]
    return stock_timeline(unlinked, row, counts, stock, own, going, planned, lead_time, as_of)


def has_moved(plan: ItemPlan, on_hand: float, on_order: float) -> bool:
    planned = np.array([plan["on_hand"], plan["on_order"]], dtype=float)
    return not np.allclose(planned, [on_hand, on_order], 1e-12, 1e-6)


def _with_old_codes(inputs: Inputs, orders: OpenOrders) -> OpenOrders:
    """What is on order of a replaced SKU comes to its successor too."""
    if not inputs.linked:
        return orders
    heirs = inputs.linked.network.heirs(inputs.items.role)
    return OpenOrders.joined([orders, orders.moved(heirs)])


def _demand_on_its_shelf(plan: ItemPlan, ahead: ItemAhead) -> Moves:
    """A hub's demand includes its shops'. That part leaves its shelf as their planned transfers."""
    demand, sent = _daily(plan), ByDay()
    if ahead.projection and not plan["role"]:
        demand = demand - sum(map(_daily, ahead.shops))
        sent = by_day((day_number(line.order_date), line.quantity) for line in ahead.sends)
    total, dated = demand.round(9).clip(0)
    promised = np.minimum(dated, total)
    return Moves(total - promised, promised, sent)


def _daily(plan: ItemPlan) -> Floats:
    """A row of each day's demand, and one of what customer orders have added to it."""
    dated = stored_dated(plan)
    dated = dated[dated.day < DAYS]
    return np.array([stored_path(plan).daily(DAYS)[0], totals(dated.day, dated.quantity, DAYS)])


def _planned(plan: ItemPlan, ahead: ItemAhead, has_changed: bool) -> Planned | None:
    """A kit or a replaced SKU has no year of its own: its stock counts for other SKUs."""
    stored, as_of = ahead.projection, day_number(plan["as_of"])
    if plan["role"] or not (stored and stored.stock):
        return None
    arrivals = by_day((day_number(line.due_date), line.quantity) for line in ahead.lines)
    due = [as_of + day for day in stored.due_days or ()]
    as_run = by_day(zip(due, stored.quantities or (), strict=True))
    return Planned(arrivals, weekly_stock(stored.stock), not has_changed and arrivals == as_run)
