"""`planner alerts`, and what a buyer does about them."""

from dataclasses import replace
from datetime import date
from enum import StrEnum
from typing import Annotated

import typer

from planner.cli import checks
from planner.cli.journal import warn_of_newer_data
from planner.cli.options import (
    AlertId,
    Format,
    FormatOption,
    Location,
    Supplier,
    action_option,
    connected,
    date_option,
    user_name,
)
from planner.cli.output import print_rows, say
from planner.presenting.words import count

app = typer.Typer()
alerts = typer.Typer()
alerts.add_typer(checks.app)
app.add_typer(alerts, name="alerts")

TABLE_COLUMNS = """id kind state sku location supplier on_hand reorder_point order_quantity
    stockout_date po due_date late_quantity""".split()


class State(StrEnum):
    open = "open"
    acknowledged = "acknowledged"
    snoozed = "snoozed"
    resolved = "resolved"


@alerts.callback(invoke_without_command=True)
def show(
    context: typer.Context,
    sku: Annotated[str | None, typer.Option(metavar="CODE", help="Only this SKU.")] = None,
    location: Location = None,
    supplier: Supplier = None,
    kind: Annotated[
        str | None, action_option("Only this kind, such as buy or expedite.", with_alert=True)
    ] = None,
    state: Annotated[
        list[State] | None,
        typer.Option(
            metavar="NAME",
            help="open, acknowledged, snoozed or resolved; may be repeated. "
            "The default is the first two.",
        ),
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """List the open alerts, most urgent first, or act on one."""
    if context.invoked_subcommand:
        return
    from planner.db.buying.alerts import NEED_ACTION, AlertFilter
    from planner.use_cases.buying.list_alerts import list_alerts, plan_notes

    only = AlertFilter(state or NEED_ACTION, kind, sku, location, supplier)
    with connected() as (database, config):
        rows = list_alerts(database, only)
        snoozed = 0 if state else len(list_alerts(database, replace(only, states=[State.snoozed])))
        notes = plan_notes(database, config)
        warn_of_newer_data(database)
    if rows or form is not Format.table:
        brief = rows.select(*TABLE_COLUMNS).without_empty_columns("po", "due_date", "late_quantity")
        print_rows(brief if form is Format.table else rows, form)
    say(f"{count(len(rows), 'alert')}." if rows else "No alerts.")
    if snoozed:
        say(f"--state snoozed shows {count(snoozed, 'snoozed alert')}.")
    for note in notes:
        say(note)


@alerts.command()
def ack(alert_id: AlertId) -> None:
    """Mark an alert as seen. It reopens if the item runs out."""
    from planner.use_cases.buying.work_alerts import acknowledge

    with connected() as (database, _):
        alert = acknowledge(database, alert_id, who=user_name())
    say(f"Alert {alert_id} for {alert['sku']} is acknowledged.")


@alerts.command()
def snooze(
    alert_id: AlertId, until: Annotated[date, date_option("--until", "The day on which it wakes.")]
) -> None:
    """Take an alert off the lists until a date."""
    from planner.use_cases.buying import work_alerts

    with connected() as (database, _):
        alert = work_alerts.snooze(database, alert_id, until, who=user_name())
    say(f"Alert {alert_id} for {alert['sku']} is snoozed until {until}.")
    if alert["stockout_date"] and alert["stockout_date"] < until:
        say(f"Its stock runs out before then, on {alert['stockout_date']}.")


@alerts.command()
def order(
    alert_id: AlertId,
    po: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBER", help="As your orders file will have it. By default, the next free."
        ),
    ] = None,
    quantity: Annotated[
        float | None, typer.Option(metavar="UNITS", help="The default is the alert's quantity.")
    ] = None,
) -> None:
    """Record an open order, so that the item is not bought twice."""
    from planner.use_cases.buying.work_alerts import record_order

    with connected() as (database, config):
        alert, ordered, po = record_order(database, config, alert_id, po, quantity, who=user_name())
    say(f"Recorded {ordered:,.15g} of {alert['sku']} at {alert['location']} on order {po}.")
    if alert["state"] == State.resolved:
        say(f"Alert {alert_id} is resolved.")
    else:
        say(f"That is not enough: alert {alert_id} asks for {alert['order_quantity']:,.15g} more.")


@alerts.command()
def history(alert_id: AlertId, form: FormatOption = Format.table) -> None:
    """Show what happened to an alert, when, and who did it."""
    from planner.use_cases.buying.list_alerts import alert_history

    with connected() as (database, config):
        print_rows(alert_history(database, config, alert_id), form)
