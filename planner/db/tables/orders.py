"""Purchase orders and transfers. The view order_parts puts their lines together.

A line is one item on one order. Its parts are rows of lead_time_receipts and settled_parts, and no
other table has a quantity or a date of theirs.
"""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from planner.db.tables.columns import (
    checked,
    choice,
    code,
    day,
    identity,
    key_of,
    metadata,
    moment,
    reference,
)

BY_NUMBER = 'planner.code_key(po) COLLATE "C"'

# A number and its source. A trigger adds the row for lines that a file or SQL has written.
purchase_orders = sa.Table(
    "purchase_orders",
    metadata,
    identity(),
    code("po", nullable=False),
    key_of("po"),
    reference("supplier_id", "suppliers", ondelete="CASCADE"),
    reference("from_location_id", "locations", ondelete="CASCADE"),  # for a transfer
    sa.Column("ordered_on", sa.Date, nullable=False),
    sa.Column("recorded_by", sa.Text),  # null if it was not recorded here
    sa.Column("currency", sa.Text),  # of its lines, unless that is the company's
    sa.UniqueConstraint(
        "key",
        "supplier_id",
        "from_location_id",
        name="one_row_for_each_order",
        postgresql_nulls_not_distinct=True,
    ),
)

# The parts that move stock: open until they have a receipt date, or are closed without one. A
# negative one is a return to the supplier.
lead_time_receipts = sa.Table(
    "lead_time_receipts",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(always=True), primary_key=True),
    code("po", nullable=False),
    reference("item_id", "items", nullable=False),
    reference("supplier_id", "suppliers"),
    day("order_date", nullable=False),
    day("due_date"),
    day("receipt_date"),
    checked("quantity", sa.Double, "abs(quantity) BETWEEN 1e-6 AND 1e12", nullable=False),
    moment("closed_at"),
    # A buyer recorded it here, and no file has named it yet.
    sa.Column("from_alert", sa.Boolean, nullable=False, server_default=sa.false()),
    reference("from_location_id", "locations"),  # for a transfer
    sa.Column("shipped", sa.Boolean, nullable=False, server_default=sa.true()),
    day("ship_date"),  # if a transfer did not leave on its order date
    # The stock figure of the day of the receipt, if that was planned on before the goods came.
    sa.Column("counted_before", sa.Double),
    sa.Column("changed_by", sa.Text),  # who last changed it here, until a file has it
    moment("changed_at"),
    sa.CheckConstraint("from_location_id IS NULL OR quantity > 0", name="transfer_is_positive"),
    sa.CheckConstraint("receipt_date >= order_date", name="receipt_is_not_before_order"),
    sa.Index("lead_time_receipts_item", "item_id"),
    sa.Index("lead_time_receipts_number", sa.text(BY_NUMBER), "item_id"),
)

# The parts that a plan has no use for: cancelled, closed, or received on no known day. In
# lead_time_receipts, programs would take them for open. A surplus is what of a line's receipts was
# never ordered.
settled_parts = sa.Table(
    "settled_parts",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(always=True), primary_key=True),
    code("po", nullable=False),
    reference("item_id", "items", ondelete="CASCADE", nullable=False),
    reference("supplier_id", "suppliers", ondelete="CASCADE"),
    reference("from_location_id", "locations", ondelete="CASCADE"),
    sa.Column("order_date", sa.Date, nullable=False),
    sa.Column("due_date", sa.Date),
    checked("quantity", sa.Double, "quantity > 0", nullable=False),
    choice("state", "cancelled", "closed", "received", "surplus", nullable=False),
    sa.Column("shipped", sa.Boolean, nullable=False, server_default=sa.true()),
    sa.Column("changed_by", sa.Text),
    moment("changed_at"),
    sa.Index("settled_parts_item", "item_id"),
    sa.Index("settled_parts_number", sa.text(BY_NUMBER), "item_id"),
)

# As they were when the line was recorded, or else first sent. A file does not replace them.
line_terms = sa.Table(
    "line_terms",
    metadata,
    reference("order_id", "purchase_orders", ondelete="CASCADE", primary_key=True),
    reference("item_id", "items", ondelete="CASCADE", primary_key=True),
    sa.Column("unit_cost", sa.Double),  # in the order's currency
    sa.Column("pack_size", sa.Double),
    sa.Column("purchase_unit", sa.Text),
    sa.Column("supplier_sku", sa.Text),
    sa.Column("recorded_at", sa.DateTime(timezone=True), server_default=sa.func.clock_timestamp()),
    sa.Index("line_terms_by_time", "recorded_at"),
    sa.Index("line_terms_item", "item_id"),
)

CHANGES = """recorded changed rescheduled cancelled reopened received taken_back shipped not_shipped
    sent withdrawn pushed""".split()

order_changes = sa.Table(
    "order_changes",
    metadata,
    identity(),
    reference("order_id", "purchase_orders", ondelete="CASCADE", nullable=False),
    reference("item_id", "items", ondelete="CASCADE"),  # null for the whole order
    choice("change", *CHANGES, nullable=False),
    moment("changed_at", stamped=True),
    sa.Column("changed_by", sa.Text, nullable=False),
    sa.Column("detail", sa.Text),
    sa.Index("order_changes_order", "order_id", "item_id"),
    sa.Index("order_changes_item", "item_id"),
)

order_mails = sa.Table(
    "order_mails",
    metadata,
    identity(),
    reference("order_id", "purchase_orders", ondelete="CASCADE", nullable=False),
    sa.Column("revision", sa.Integer, nullable=False),  # 0 for the first
    sa.Column("recipients", sa.ARRAY(sa.Text), nullable=False),
    sa.Column("contents", JSONB, nullable=False),  # see purchasing/revisions.py
    moment("sent_at", stamped=True),
    sa.Column("sent_by", sa.Text, nullable=False),
    sa.Column("message_id", sa.Text, sa.ForeignKey("outbox.id", ondelete="SET NULL"), unique=True),
    moment("delivered_at"),  # set by a trigger of the outbox
    sa.Index("order_mails_order", "order_id"),
)
