"""Alerts, and what buyers did about them."""

import sqlalchemy as sa

from planner.db.tables.columns import (
    choice,
    code,
    day,
    identity,
    key_of,
    metadata,
    moment,
    reference,
)
from planner.planning.actions.registry import ALERTS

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
    sa.CheckConstraint(
        "(state = 'snoozed') = (snoozed_until IS NOT NULL)", name="snoozed_has_date"
    ),
    sa.CheckConstraint(
        "(state = 'resolved') = (resolved_at IS NOT NULL)", name="resolved_has_time"
    ),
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
    choice("change", "acknowledged", "snoozed", "ordered", "woken", "reopened", nullable=False),
    moment("changed_at", stamped=True),
    sa.Column("changed_by", sa.Text),
    sa.Column("detail", sa.Text),
    sa.Column("during_run", sa.Integer),  # only in rows of earlier releases
    sa.Index("alert_changes_alert", "alert_id"),
)

# The documents that buyers send. Their lines count for the plan through lead_time_receipts, where
# an orders file may replace them. Here they stay as they were ordered.
recorded_orders = sa.Table(
    "recorded_orders",
    metadata,
    identity(),
    code("po", nullable=False),
    key_of("po"),
    reference("supplier_id", "suppliers"),
    reference("from_location_id", "locations"),  # for a transfer
    sa.Column("ordered_on", sa.Date, nullable=False),
    sa.Column("recorded_by", sa.Text, nullable=False),
    sa.Column("currency", sa.Text),  # of its lines, unless that is the company's
    sa.UniqueConstraint(
        "key",
        "supplier_id",
        "from_location_id",
        name="one_row_for_each_order",
        postgresql_nulls_not_distinct=True,
    ),
)

recorded_lines = sa.Table(
    "recorded_lines",
    metadata,
    reference("order_id", "recorded_orders", ondelete="CASCADE", primary_key=True),
    reference("item_id", "items", ondelete="CASCADE", primary_key=True),
    sa.Column("quantity", sa.Double, nullable=False),
    sa.Column("unit_cost", sa.Double),
    sa.Column("pack_size", sa.Double),
    sa.Column("purchase_unit", sa.Text),
    sa.Column("supplier_sku", sa.Text),
    sa.Column("due_date", sa.Date, nullable=False),
    sa.Column(
        "recorded_at",
        sa.DateTime(timezone=True),
        nullable=False,
        server_default=sa.func.clock_timestamp(),
    ),
    sa.Index("recorded_lines_by_time", "recorded_at"),
)
