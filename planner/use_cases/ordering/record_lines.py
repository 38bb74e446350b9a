"""Put lines on an order, and bring their alerts in line with that. All within one transaction."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from planner.alerts.announcements import announce_resolved
from planner.db.buying import alerts, quotes
from planner.db.buying.alert_changes import note_orders
from planner.db.buying.alerts import HeldAlert
from planner.db.buying.quotes import Quote
from planner.db.database import Connection
from planner.db.orders import headings, history, lines, pushes
from planner.db.orders.headings import OrderCurrency
from planner.db.orders.lines import NewLine
from planner.db.results.current_plan import Run
from planner.errors import Refusal
from planner.planning.actions.registry import RECORDABLE
from planner.planning.arrays import NEVER, Floats, as_date, day_number, tidy
from planner.planning.formulas import is_time_to_buy, order_quantity
from planner.planning.settings.definitions import DEFAULTS
from planner.planning.supply.orders import due_dates
from planner.presenting.words import count, figure
from planner.purchasing.order import Source
from planner.use_cases.ordering.checks import LAST_DAY, check_quantity


class _Terms(NamedTuple):
    days: float  # until the line is due
    unit_cost: float | None = None  # in the order's currency
    pack_size: float | None = None
    supplier_sku: str | None = None


def record_lines(
    connection: Connection,
    run: Run,
    today: date,
    po: str,
    source: Source,
    quantities: dict[int, float],
    who: str,
) -> int:
    """Return the order's id. The caller has kept imports and runs out."""
    order_id = headings.open_order(
        connection, po, today, who, source.supplier, source.from_location
    )
    if made := [each for each in pushes.of_order(connection, order_id) if each.remote_name]:
        raise Refusal(
            f'Order {po} is in "{made[0].source}" already. Nothing was changed.\n'
            "Add the lines there, or give another number."
        )
    planned = lines.plans_for(connection, run.id, order_id, quantities)
    for line in planned:
        _check(line, po)
    quoted = _quoted(connection, run.id, order_id, planned, today)
    terms = [
        quote._asdict() | {"item_id": line.item_id, "purchase_unit": line.purchase_unit}
        for line, quote in zip(planned, quoted, strict=True)
    ]
    # A run sees only orders placed by its date, so under an old plan the order takes that date.
    alike = {"order_date": min(run.as_of, today), "from_alert": True}
    parts = [
        alike | {"item_id": line.item_id, "quantity": line.order_quantity, "due_date": due}
        for line, due in zip(planned, _due(planned, quoted, today), strict=True)
    ]
    lines.set_terms(connection, order_id, terms)
    lines.replace_parts(connection, order_id, list(quantities), gone=[], moving=parts, settled=[])
    history.note(connection, order_id, who, [history.Change("recorded", count(len(parts), "line"))])
    if source.from_location and (over := lines.overdrawn(connection, run.id, order_id)):
        raise Refusal(
            f"That would send {figure(over.sent)} of {over.sku} in all, and {source} has "
            f"{figure(over.free)} free. Nothing was changed.\n"
            "Send less, or import its stock and run again."
        )

    if held := alerts.held_for_items(connection, list(quantities), RECORDABLE):
        after = _after_ordering(held, {line.item_id: line for line in planned}, po)
        note_orders(connection, after, who)
        announce_resolved(connection, after.filter(state="resolved")["alert_id"].to_list())
    return order_id


def price_in(order: OrderCurrency, quote: Quote) -> float | None:
    if quote.currency == order.currency:
        return quote.price
    return order.rate and quote.unit_cost and round(quote.unit_cost / order.rate, 6)


def _quoted(
    connection: Connection, run_id: int, order_id: int, planned: list[NewLine], today: date
) -> list[_Terms]:
    if planned[0].from_location_id:
        return [_Terms(line.avg_lead_time_days) for line in planned]
    wanted = [
        quotes.Wanted(line.item_id, line.supplier_id, line.order_quantity) for line in planned
    ]
    quoted = quotes.for_lines(connection, run_id, wanted)
    named = {quote.currency for quote in quoted if quote.price is not None}
    order = headings.currency_of(connection, order_id, named.pop() if len(named) == 1 else None)
    supplier_ids = [line.supplier_id or 0 for line in planned]
    days = quotes.arrival(connection, supplier_ids, today, [each.lead_time_days for each in quoted])
    return [
        _Terms(waited, price_in(order, quote), quote.pack_size, quote.supplier_sku)
        for quote, waited in zip(quoted, days.tolist(), strict=True)
    ]


def _due(planned: list[NewLine], quoted: list[_Terms], today: date) -> list[date]:
    days = np.array([terms.days for terms in quoted])
    due = due_dates(np.array(day_number(today)), np.array(NEVER), days)
    if due.max() > day_number(LAST_DAY):
        raise Refusal(
            f"{planned[due.argmax()].sku} would not come before the year {LAST_DAY.year + 1}. "
            "Nothing was changed.\n"
            "Correct the closures of its supplier, which `planner list closures` shows."
        )
    return [*map(as_date, due.tolist())]


def _check(line: NewLine, po: str) -> None:
    check_quantity("An order", line.sku, line.order_quantity)
    if line.is_on_it:
        raise Refusal(
            f"Order {po} already has a line for {line.sku}. Nothing was changed.\n"
            "Give another number, or change the quantity on that order."
        )


def _after_ordering(held: list[HeldAlert], by_item: Mapping[int, NewLine], po: str) -> pl.DataFrame:
    """Each alert as the same run would have left it, had it seen the order."""
    own = [by_item[alert.item_id] for alert in held]

    def of_lines(name: str) -> Floats:
        return np.array([getattr(line, name) for line in own], np.float64)

    ordered, up_to = of_lines("order_quantity"), of_lines("order_up_to")
    asked = np.array([alert.order_quantity for alert in held], np.float64)
    before = np.array([alert.inventory_position for alert in held], np.float64)
    # A kit or an old code is sent for other SKUs, and has no levels of its own.
    stands_in = np.array([bool(line.role) for line in own])
    position = np.where(stands_in, before, tidy(before + ordered))
    rounding = np.nan_to_num(of_lines("rounding"), nan=DEFAULTS["rounding"])
    terms = of_lines("min_order_quantity"), of_lines("pack_size"), rounding
    rest = np.where(stands_in, np.inf, order_quantity(up_to - position, *terms))
    # A source that is short has no more for it than the alert asks, and no more would sell in time.
    is_limited = bool(own[0].from_location_id) | (of_lines("most_that_sells") < up_to - before)
    rest = np.where(is_limited, np.minimum(rest, tidy(asked - ordered)), rest)
    is_due = stands_in | is_time_to_buy(position, of_lines("reorder_point"), up_to)
    stays = is_due & (rest > 0)
    after = {
        "alert_id": [alert.id for alert in held],
        "state": np.where(stays, "acknowledged", "resolved"),
        "position": position,
        "quantity": np.where(stays, rest, asked),
        "detail": [f"{quantity:.15g} on {po}" for quantity in ordered.tolist()],
    }
    return pl.DataFrame(after, nan_to_null=True)
