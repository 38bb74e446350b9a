"""Put lines on an order, and bring their alerts in line with that. All within one transaction."""

from datetime import date
from typing import Any

import numpy as np

from planner.alerts.announcements import announce_resolved
from planner.alerts.purchase_order import Source
from planner.db import alerts, orders, quotes, recorded_orders
from planner.db.alert_changes import change_alert
from planner.db.alerts import Alert
from planner.db.database import Connection
from planner.errors import Refusal
from planner.planning.actions.registry import RECORDABLE
from planner.planning.arrays import NEVER, as_date, day_number
from planner.planning.formulas import is_time_to_buy, order_quantity
from planner.planning.settings.definitions import values_in
from planner.planning.supply.orders import due_dates
from planner.words import figure

SMALLEST_ORDER, LARGEST_ORDER = 1e-6, 1e12
LAST_DAY = date(2199, 12, 31)
ON_THE_DOCUMENT = ("unit_cost", "pack_size", "supplier_sku")


def record_lines(
    connection: Connection,
    run: Any,
    today: date,
    po: str,
    source: Source,
    quantities: dict[int, float],
    who: str,
) -> int:
    """Return the order's id. The caller has kept imports and runs out."""
    order_id = recorded_orders.open_order(connection, po, today, who, **vars(source))
    lines = recorded_orders.terms(connection, run.id, order_id, quantities)
    for line in lines:
        _check(line, po)
    quoted = _quoted(connection, run.id, order_id, lines, today)
    document, coming = [], []
    for line, terms in zip(lines, quoted, strict=True):
        due, both = (
            _due(line, terms["days"], today),
            {"item_id": line.item_id, "quantity": line.order_quantity},
        )
        document.append(
            {name: terms[name] for name in ON_THE_DOCUMENT}
            | both
            | {"order_id": order_id, "purchase_unit": line.purchase_unit, "due_date": due}
        )
        # A run sees only orders placed by its date, so under an old plan the order takes that date.
        usual = run.as_of >= today and terms["days"] == line.avg_lead_time_days
        coming.append(
            both
            | {"supplier_id": line.supplier_id, "from_location_id": line.from_location_id}
            | {"po": po, "order_date": min(run.as_of, today), "due_date": None if usual else due}
        )
    recorded_orders.add_lines(connection, document)
    orders.add_lines(connection, coming)
    if source.from_location and (over := recorded_orders.overdrawn(connection, run.id, order_id)):
        raise Refusal(
            f"That would send {figure(over.sent)} of {over.sku} in all, and {source} has "
            f"{figure(over.free)} free. Nothing was changed.\n"
            "Send less, or import its stock and run again."
        )

    by_item, resolved = {line.item_id: line for line in lines}, []
    for alert in alerts.held_for_items(connection, list(by_item), RECORDABLE):
        line = by_item[alert["item_id"]]
        after = _after_ordering(alert, line)
        change_alert(
            connection, alert["id"], "ordered", who, f"{line.order_quantity:.15g} on {po}", **after
        )
        resolved += [alert["id"]] * (after["state"] == "resolved")
    announce_resolved(connection, resolved)
    return order_id


def _quoted(
    connection: Connection, run_id: int, order_id: int, lines: list[Any], today: date
) -> list[dict[str, Any]]:
    """The terms of each line, with `unit_cost` in the order's currency and the `days` it takes."""
    if lines[0].from_location_id:
        return [
            dict.fromkeys(ON_THE_DOCUMENT) | {"days": line.avg_lead_time_days} for line in lines
        ]
    quoted = quotes.for_lines(connection, run_id, [line._mapping for line in lines])
    named = {terms["currency"] for terms in quoted if terms["price"] is not None}
    order = recorded_orders.currency_of(
        connection, order_id, named.pop() if len(named) == 1 else None
    )
    supplier_ids = [line.supplier_id or 0 for line in lines]
    days = quotes.arrival(
        connection, supplier_ids, today, [terms["lead_time_days"] for terms in quoted]
    )
    for terms, waited in zip(quoted, days.tolist(), strict=True):
        converted = order.rate and terms["unit_cost"] and round(terms["unit_cost"] / order.rate, 6)
        terms["unit_cost"] = terms["price"] if terms["currency"] == order.currency else converted
        terms["days"] = waited
    return quoted


def _due(line: Any, days: float, today: date) -> date:
    due = due_dates(*map(np.array, (day_number(today), NEVER, days))).item()
    if due > day_number(LAST_DAY):
        raise Refusal(
            f"{line.sku} would not come before the year {LAST_DAY.year + 1}. Nothing was changed.\n"
            "Correct the closures of its supplier, which `planner list closures` shows."
        )
    return as_date(due)


def _check(line: Any, po: str) -> None:
    if not SMALLEST_ORDER <= line.order_quantity <= LARGEST_ORDER:
        raise Refusal(
            f"An order cannot be for {line.order_quantity:g} units of {line.sku}. "
            "Nothing was changed.\nGive a quantity above 0 and at most a million million."
        )
    if line.is_on_it:
        raise Refusal(
            f"Order {po} already has a line for {line.sku}. Nothing was changed.\n"
            "Give another number. To change that order, import it in an orders file."
        )


def _after_ordering(alert: Alert, line: Any) -> dict[str, Any]:
    """The alert as the same run would have left it, had it seen the order."""
    # A source that is short has no more for it than the alert asks.
    most = (
        round(alert["order_quantity"] - line.order_quantity, 9) if line.from_location_id else np.inf
    )
    if line.role:  # it is sent for other SKUs, and has no levels of its own
        return (
            {"state": "acknowledged", "order_quantity": most} if most > 0 else {"state": "resolved"}
        )
    position = round(alert["inventory_position"] + line.order_quantity, 9)
    if most <= 0 or not is_time_to_buy(position, line.reorder_point, line.order_up_to):
        return {"inventory_position": position, "state": "resolved"}
    rounding = values_in(line.settings)["rounding"]
    terms = [line.order_up_to - position, line.min_order_quantity, line.pack_size, rounding]
    rest = min(order_quantity(*np.array(terms, dtype=float)[:, None]).item(), most)
    return {"inventory_position": position, "state": "acknowledged", "order_quantity": rest}
