"""What a buyer does about an alert. Each function returns its row of reorder_alerts."""

from collections.abc import Sequence
from datetime import date

from planner.alerts.codes import checked_code
from planner.config import Config
from planner.db.buying.alert_changes import change_alert, hold_alert
from planner.db.buying.alerts import Alert, find_alert, item_of, unresolved_of_item
from planner.db.database import Database
from planner.db.orders.lines import keep_others_out
from planner.db.results.current_plan import existing_run
from planner.errors import Refusal
from planner.planning.actions.registry import RECORDABLE
from planner.purchasing.order import Source
from planner.use_cases.ordering.record_lines import record_lines
from planner.use_cases.ordering.record_order import next_number


def acknowledge(database: Database, alert_id: int, *, who: str) -> Alert:
    """Mark an alert as seen. It stays on the buy list, and reopens if the item runs out."""
    with database.transaction() as connection:
        alert = hold_alert(connection, alert_id)
        if alert["state"] == "acknowledged":
            return alert
        return change_alert(connection, alert_id, "acknowledged", who, state="acknowledged")


def snooze(database: Database, alert_id: int, until: date, *, who: str) -> Alert:
    """Take an alert off the lists until a date."""
    with database.transaction() as connection:
        hold_alert(connection, alert_id)
        as_of = existing_run(connection).as_of
        if until <= as_of:
            raise Refusal(
                f"Alert {alert_id} cannot be snoozed until {until}: the plan is already for "
                f"{as_of}. Nothing was changed.\nGive a later date."
            )
        detail = f"until {until}"
        return change_alert(
            connection, alert_id, "snoozed", who, detail, state="snoozed", snoozed_until=until
        )


def record_order(
    database: Database,
    config: Config,
    alert_id: int,
    po: str | None,
    quantity: float | None = None,
    *,
    who: str,
) -> tuple[Alert, float, str]:
    """Record an open order, by default of all that is asked. Also return its quantity and number.

    The alert is resolved at once, unless so little was ordered that a run would still say buy.
    """
    po = None if po is None else checked_code("an order's number", po)
    with database.transaction() as connection:
        keep_others_out(connection)
        alert = hold_alert(connection, alert_id)
        if alert["kind"] not in RECORDABLE:
            raise Refusal(
                f"Alert {alert_id} is about an order for {alert['sku']} that is already placed. "
                "Nothing was changed.\nAcknowledge it, or receive, change or cancel that order."
            )
        ordered = alert["order_quantity"] if quantity is None else quantity
        line = {item_of(connection, alert_id): ordered}
        run, today = existing_run(connection), config.today()
        po = po or next_number(connection, Source.of(alert))
        record_lines(connection, run, today, po, Source.of(alert), line, who)
        return find_alert(connection, alert_id), ordered, po


def alerts_of_item(database: Database, item_id: int) -> Sequence[int]:
    """The ids of its unresolved ones."""
    with database.snapshot() as connection:
        if not (found := unresolved_of_item(connection, item_id)):
            raise Refusal("That line has no alert.\nIt is a top-up, or has just been ordered.")
        return found
