"""Alerts, and what buyers did about them."""

import sqlalchemy as sa

from planner.db.tables.columns import (
    choice,
    day,
    identity,
    metadata,
    moment,
    reference,
)
from planner.planning.actions.registry import ALERTS

CHANGES = ("acknowledged", "snoozed", "ordered", "woken", "reopened", "order_changed")

alerts = sa.Table(
    "alerts",
    metadata,
    identity(),
    reference("item_id", "items", ondelete="CASCADE", nullable=False),
    sa.Column("supplier_id", sa.Integer),
    sa.Column("from_location_id", sa.Integer),
    choice("kind", *ALERTS, nullable=False),
    choice(
        "state",
        "open",
        "acknowledged",
        "snoozed",
        "resolved",
        nullable=False,
        server_default="open",
    ),
    sa.Column("on_hand", sa.Double),
    sa.Column("inventory_position", sa.Double),
    sa.Column("reorder_point", sa.Double),
    sa.Column("order_quantity", sa.Double),
    sa.Column("days_of_cover", sa.Double),
    sa.Column("stockout_date", sa.Date),
    moment("opened_at", stamped=True),
    moment("resolved_at"),
    sa.Column("opened_by_run", sa.Integer),
    sa.Column("resolved_by_run", sa.Integer),
    day("snoozed_until"),
    # To expedite: the late order that puts most at risk, and the risk of all the item's late ones.
    sa.Column("order_id", sa.Integer),
    sa.Column("due_date", sa.Date),
    sa.Column("late_quantity", sa.Double),
    sa.Column("units_at_risk", sa.Double),
    sa.Column("sales_at_risk", sa.Double),
    sa.CheckConstraint(
        "(state = 'snoozed') = (snoozed_until IS NOT NULL)", name="snoozed_has_date"
    ),
    sa.CheckConstraint(
        "(state = 'resolved') = (resolved_at IS NOT NULL)", name="resolved_has_time"
    ),
    sa.Index("alerts_item", "item_id"),
    sa.Index(
        "one_unresolved_alert_of_a_kind",
        "item_id",
        "kind",
        unique=True,
        postgresql_where=sa.text("state <> 'resolved'"),
    ),
)

# Opening and resolving have no row here: the alert itself says when they happened.
alert_changes = sa.Table(
    "alert_changes",
    metadata,
    identity(),
    reference("alert_id", "alerts", ondelete="CASCADE", nullable=False),
    choice("change", *CHANGES, nullable=False),
    moment("changed_at", stamped=True),
    sa.Column("changed_by", sa.Text),
    sa.Column("detail", sa.Text),
    sa.Column("during_run", sa.Integer),  # only in rows of earlier releases
    sa.Index("alert_changes_alert", "alert_id"),
)
