"""The alerts, what has happened to one, and all that a buyer needs beside them to act."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from planner.alerts.checks import Check, read_checks
from planner.config import Config
from planner.db.buying import alerts, buy_list
from planner.db.buying.alerts import AlertFilter
from planner.db.buying.to_do import (
    ItemToDo,
)
from planner.db.database import Connection, Database
from planner.db.orders.lines import open_lines
from planner.db.results.current_plan import NO_PLAN, current_run, notes_on
from planner.planning.actions.registry import ACTIONS, ON_BUY_LIST, RECORDABLE
from planner.planning.arrays import NEVER, as_date, day_number
from planner.planning.settings.definitions import values_in
from planner.planning.supply.orders import due_dates, is_forgotten
from planner.presenting.rows import Rows
from planner.purchasing.buy_list import line_cost


@dataclass(frozen=True)
class OpenOrder:
    order_id: int
    po: str
    order_date: date
    due_date: date
    quantity: float
    shipped: bool
    """False for a transfer that has not left."""
    forgotten: bool
    """So long overdue that the plan does not count on it."""
    other_sku: str | None
    """The kit or replaced SKU that it is for, if it is not for the item itself."""


class LineToWork(ItemToDo):
    """Of the item's alerts, the one that takes precedence."""

    kinds: list[str]  # of them all
    recordable: bool
    cost: Decimal | None
    check: Check | None
    orders: list[OpenOrder]


def list_alerts(database: Database, only: AlertFilter) -> Rows:
    """Rows of reorder_alerts, most urgent first."""
    with database.snapshot() as connection:
        return alerts.most_urgent(connection, only)


def alerts_after(database: Database, only: AlertFilter, alert_id: int, limit: int) -> Rows:
    """In order of id, so that acting on one page cannot shift an alert out of the next."""
    with database.snapshot() as connection:
        return alerts.after_id(connection, only, alert_id, limit)


def plan_notes(database: Database, config: Config) -> list[str]:
    """What to know before acting on the alerts, or on there being none."""
    with database.snapshot() as connection:
        run = current_run(connection)
    return notes_on(run, config.today()) if run else [NO_PLAN]


def alert_history(database: Database, config: Config, alert_id: int) -> Rows:
    """Oldest first."""
    with database.snapshot() as connection:
        return alerts.history_of(connection, alert_id, config.timezone.key)


def lines_to_work(
    connection: Connection,
    run_id: int,
    item_ids: Sequence[int],
    snoozed: bool | None = None,
    without: str = "",
) -> list[LineToWork]:
    """One for each of these items that has something to do, in their order.

    It has the `kinds` of all that, and the figures and `check` of the one to buy, if any is.
    """
    rows = defaultdict(list)
    for row in buy_list.of_items(connection, run_id, item_ids):
        if snoozed in (None, row["state"] == "snoozed") and row["kind"] != without:
            rows[row["item_id"]].append(row)
    coming, lines = orders_of(connection, run_id, list(rows)), []
    doubtful = [item_id for item_id, own in rows.items() if own[0]["to_check"]]
    checks = read_checks(connection, run_id, doubtful)
    for item_id in filter(rows.__contains__, item_ids):
        own = sorted(rows[item_id], key=lambda row: ACTIONS[row["kind"]].precedence)
        first, buys = own[0], own[0]["kind"] in ON_BUY_LIST
        lines.append(
            LineToWork(
                **first,
                kinds=[row["kind"] for row in own],
                recordable=first["kind"] in RECORDABLE,
                cost=line_cost(first["order_quantity"], first["unit_cost"]) if buys else None,
                check=checks.get(item_id) if buys else None,
                orders=[order for order in coming[item_id] if not order.forgotten],
            )
        )
    return lines


def orders_of(
    connection: Connection, run_id: int, item_ids: list[int]
) -> dict[int, list[OpenOrder]]:
    """The open orders of each item, with the dates that its plan gave them."""
    found = defaultdict(list)
    for line in open_lines(connection, run_id, item_ids):
        given = day_number(line.due_date) if line.due_date else NEVER
        due = due_dates(
            *map(np.array, (day_number(line.order_date), given, line.avg_lead_time_days))
        )
        patience = values_in(line.settings)["max_overdue_days"]
        forgotten = is_forgotten(due, patience, day_number(line.as_of)).item()
        found[line.item_id].append(
            OpenOrder(
                line.order_id,
                line.po,
                line.order_date,
                as_date(due.item()),
                line.quantity,
                line.shipped,
                forgotten,
                line.other_sku,
            )
        )
    return found
