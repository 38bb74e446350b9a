"""Where messages go, those on their way, and what the scheduler has done."""

import sqlalchemy as sa

from planner.db.tables.columns import (
    checked,
    choice,
    code,
    identity,
    key_of,
    metadata,
    moment,
    reference,
)

channels = sa.Table(
    "channels",
    metadata,
    identity(),
    code("name", nullable=False),
    key_of("name", unique=True),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("signing_secret", sa.Text),  # only webhooks have one
    # Codes and not references, since a channel may be set up before any data is loaded.
    code("supplier"),
    code("location"),
    # What its receiver has asked for.
    moment("paused_until"),
    sa.Column("is_gone", sa.Boolean, nullable=False, server_default=sa.false()),
    # It is the mail server for orders to suppliers, and is told of nothing else.
    sa.Column("for_orders", sa.Boolean, nullable=False, server_default=sa.false()),
)

outbox = sa.Table(
    "outbox",
    metadata,
    sa.Column("position", sa.BigInteger, sa.Identity(always=True), primary_key=True),
    sa.Column("id", sa.Text, nullable=False, unique=True),
    reference("channel_id", "channels", ondelete="CASCADE", nullable=False),
    sa.Column("type", sa.Text, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
    choice("state", "pending", "delivered", "failed", nullable=False, server_default="pending"),
    moment("created_at", stamped=True),
    sa.Column("attempts", sa.Integer, nullable=False, server_default="0"),
    moment("next_attempt_at"),
    moment("delivered_at"),
    sa.Column("last_error", sa.Text),
    sa.Column("recipients", sa.ARRAY(sa.Text)),  # of a mail, in place of the channel's own
    sa.CheckConstraint(
        "(state = 'pending') = (next_attempt_at IS NOT NULL)", name="pending_has_next_attempt"
    ),
    sa.Index("outbox_pending", "channel_id", postgresql_where=sa.text("state = 'pending'")),
)

attachments = sa.Table(
    "attachments",
    metadata,
    sa.Column("message_id", sa.ForeignKey("outbox.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("media_type", sa.Text, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

# As of the current plan. The channels have been told of these, and are not told again.
late_feeds = sa.Table(
    "late_feeds",
    metadata,
    reference("location_id", "locations", ondelete="CASCADE", primary_key=True),
    sa.Column("detail", sa.Text, nullable=False),
)

schedule_slots = sa.Table(
    "schedule_slots",
    metadata,
    sa.Column("slot", sa.DateTime(timezone=True), primary_key=True),
    moment("claimed_at", stamped=True),
    sa.Column("attempts", sa.Integer, nullable=False),
    moment("retry_at"),  # NULL once the slot is done
)

# The service's own schedule, for a `planner status` that is typed in another environment.
heartbeat = sa.Table(
    "heartbeat",
    metadata,
    checked("only_row", sa.Boolean, "only_row", primary_key=True, server_default=sa.true()),
    moment("seen_at", stamped=True),
    sa.Column("schedule", sa.Text, nullable=False),
    sa.Column("timezone", sa.Text, nullable=False),
)
