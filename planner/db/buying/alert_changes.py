"""Take hold of alerts, change them, and keep a record of who did."""

from collections.abc import Sequence

import polars as pl
import sqlalchemy as sa

from planner.db.buying.alerts import Alert, find_alert
from planner.db.copying import bulk
from planner.db.statements import execute
from planner.db.tables import alert_changes, alerts, run_log
from planner.errors import Refusal


def keep_runs_out(connection: sa.Connection) -> None:
    """Until the transaction ends, no run begins or publishes. One that is calculating goes on."""
    connection.exec_driver_sql(f"LOCK TABLE {run_log.fullname} IN SHARE MODE")


def hold_alert(connection: sa.Connection, alert_id: int) -> Alert:
    """An unresolved alert, which nothing else can change until the transaction ends."""
    keep_runs_out(connection)
    find_alert(connection, alert_id)
    connection.execute(sa.select(alerts.c.id).where(alerts.c.id == alert_id).with_for_update())
    alert = find_alert(connection, alert_id)
    if alert["state"] == "resolved":
        raise Refusal(
            f"Alert {alert_id} for {alert['sku']} is already resolved. Nothing was changed.\n"
            f"`planner alerts history {alert_id}` shows how."
        )
    return alert


def change_alert(
    connection: sa.Connection,
    alert_id: int,
    change: str,
    who: str,
    detail: str | None = None,
    **values: object,
) -> Alert:
    """Set `values`, and return the alert as it then is. Any change ends an earlier snooze."""
    connection.execute(
        alert_changes.insert().values(
            alert_id=alert_id,
            change=change,
            changed_by=who,
            detail=detail,
        )
    )
    changing = alerts.update().where(alerts.c.id == alert_id)
    connection.execute(changing.values({"snoozed_until": None} | values))
    return find_alert(connection, alert_id)


def note_orders(connection: sa.Connection, after: pl.DataFrame, who: str) -> None:
    """`after` has the columns that order_alerts.sql reads."""
    bulk.stage(connection, "ordered", after)
    execute(connection, "order_alerts", who=who)


def note_cause(connection: sa.Connection, alert_ids: Sequence[int], who: str, detail: str) -> None:
    """That a change to an order has opened or resolved these."""
    cause = {"change": "order_changed", "changed_by": who, "detail": detail}
    rows = pl.DataFrame({"alert_id": alert_ids}, {"alert_id": pl.Int64})
    bulk.copy_in(
        connection, alert_changes, rows.with_columns(**{k: pl.lit(v) for k, v in cause.items()})
    )
