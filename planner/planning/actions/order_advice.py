"""What to do about each open order line: chase it, put it off or cancel it."""

import numpy as np
import polars as pl

from planner.planning.actions.action import Situation
from planner.planning.actions.decide import day_after
from planner.planning.arrays import NEVER, Floats, tidy, totals
from planner.planning.formulas import order_quantity
from planner.planning.inputs import order_and_item

LEAST_DAYS_TO_PUT_OFF = 14


def order_advice(now: Situation, not_needed: Floats) -> pl.DataFrame:
    """Rows of plan_advice. `not_needed` is what each item has on order beyond what it may keep.

    Every array in this module has a row for each of `now.orders`, unless it is of the items.
    """
    items, orders = now.items, now.orders
    order_id, ordered_item_id = order_and_item(orders.line)
    lots = pl.DataFrame(
        {
            "item_id": items.item_id[orders.item],
            "order_id": order_id,
            "ordered_item_id": ordered_item_id,
            "due_date": orders.due,
            "quantity": orders.as_ordered,
        }
    )
    is_in_the_plan = items.planned | (now.sent.own_code > 0)
    late = now.is_late & is_in_the_plan[orders.item]
    at_risk = _units_at_risk(now) * late
    worth = np.where(items.unit_price > 0, items.unit_price, items.unit_cost)[orders.item]
    late_lots = lots.with_columns(
        needed_on=day_after(now.as_of, now.days_before_orders),
        units_at_risk=at_risk,
        sales_at_risk=pl.Series(at_risk * worth, nan_to_null=True),
    )

    is_for_a_kit = items.role[items.row_of(ordered_item_id)] == "kit"
    may_change = (items.is_bought & (items.planned | ~items.active))[orders.item] & ~is_for_a_kit
    spare = _spare(now, not_needed) * (may_change & (at_risk == 0))
    to_cancel = lots.with_columns(pl.col("quantity") * (spare / orders.quantity)).filter(spare > 0)
    days = _days_until_needed(now)
    can_wait = days - (orders.due - now.as_of).clip(0) >= LEAST_DAYS_TO_PUT_OFF
    can_wait &= may_change & items.planned[orders.item] & ~late & (spare == 0)
    to_put_off = lots.with_columns(needed_on=day_after(now.as_of, days)).filter(can_wait)

    advised = [
        late_lots.filter(late).with_columns(advice=pl.lit("late")),
        to_cancel.with_columns(advice=pl.lit("cancel")),
        to_put_off.with_columns(advice=pl.lit("put_off")),
    ]
    return _one_for_each_lot(pl.concat(advised, how="diagonal"))


def _units_at_risk(now: Situation) -> Floats:
    """What of each order is wanted before it comes.

    Nobody knows when an overdue order will come. At worst it must be placed again, so it counts
    with the most that the item lacks in the next lead time.
    """
    orders, stock = now.orders, now.stock_for_orders
    overdue, days = orders.due < now.as_of, (orders.due - now.as_of).clip(0).astype(np.float64)
    wanted_by_then = now.demand.over(days, rows=orders.item) - stock[orders.item]
    lack = wanted_by_then - orders.earlier()

    lead_days = np.fmax(now.lead.avg_lead_time_days, 1)
    in_lead_time = ~overdue & (days <= lead_days[orders.item])
    coming = totals(orders.item, orders.quantity * in_lead_time, len(stock))
    most_lacking = now.demand.over(lead_days) - stock - coming
    just_before = wanted_by_then - orders.earlier(only=~overdue)
    np.fmax.at(most_lacking, orders.item[in_lead_time], just_before[in_lead_time])
    lack = np.where(overdue, most_lacking[orders.item] - orders.earlier(), lack)
    # Without a stock figure, nothing shows that a late order is harmless.
    return np.where(np.isnan(lack), orders.quantity, np.clip(lack.round(6), 0, orders.quantity))


def _spare(now: Situation, not_needed: Floats) -> Floats:
    """What could be taken off each order, the latest first.

    That is all of it, or else whole packs that leave the supplier's minimum.
    """
    items, orders = now.items, now.orders
    later = totals(orders.item, orders.quantity, len(items))[orders.item]
    later -= orders.earlier() + orders.quantity
    spare = tidy(np.clip(not_needed[orders.item] - later, 0, orders.quantity))
    terms = items.min_order_quantity, items.pack_size, now.settings.rounding
    kept = order_quantity(tidy(orders.quantity - spare), *(each[orders.item] for each in terms))
    return np.where(spare < orders.quantity, tidy(orders.quantity - kept).clip(0, spare), spare)


def _days_until_needed(now: Situation) -> Floats:
    """When stock, with the earlier orders, falls to the safety stock."""
    orders = now.orders
    stock = now.free_stock + np.nan_to_num(now.downstream_position) - now.levels.safety_stock
    return now.demand[orders.item].whole_days_to_sell(stock[orders.item] + orders.earlier())


def _one_for_each_lot(rows: pl.DataFrame) -> pl.DataFrame:
    """The parts of a line that are due on one day, together. A late lot may be one to expedite."""
    lot = ("item_id", "order_id", "ordered_item_id", "due_date", "advice")
    units, sales = pl.col("units_at_risk"), pl.col("sales_at_risk")
    lots = rows.group_by(lot, maintain_order=True).agg(
        pl.sum("quantity").round(6),
        pl.min("needed_on").replace(NEVER, None),
        pl.when(units.count() > 0).then(units.sum().round(6)),
        pl.when(sales.count() > 0).then(sales.sum().round(2)),
    )
    return lots.with_columns(
        pl.col("due_date", "needed_on").cast(pl.Date),
        advice=pl.when(units > 0).then(pl.lit("expedite")).otherwise("advice"),
    )
