"""The user's own systems, what each has given, and the orders that were handed back to one."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from planner.db.tables.columns import (
    BytewiseText,
    code,
    identity,
    key_of,
    metadata,
    moment,
    reference,
)

# It holds secrets. The view `sources` has the rest.
source_settings = sa.Table(
    "source_settings",
    metadata,
    identity(),
    code("name", nullable=False),
    key_of("name", unique=True),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("address", sa.Text, nullable=False),  # the URL, as it may be shown
    sa.Column("queries", JSONB, nullable=False),
    sa.Column("flags", JSONB, nullable=False),
    sa.Column("bookmark", JSONB),
    sa.Column("first_sale", sa.Date),  # of all that it has ever given
    moment("tried_at"),
    sa.Column("error", sa.Text),  # of the last attempt
)

# Each is one import, of several kinds.
syncs = sa.Table(
    "syncs",
    metadata,
    reference("import_id", "import_log", ondelete="CASCADE", primary_key=True),
    reference("source_id", "source_settings", ondelete="SET NULL"),
    moment("read_at", stamped=True),
    sa.Column("sizes", JSONB, nullable=False),  # how many records of each kind the source had
    sa.Column("summary", sa.Text, nullable=False),
    sa.Index("syncs_source", "source_id", "import_id"),
)

# What a source has named, so that it is known when that is gone. `other_id` is a location or a
# supplier. The journal does not keep this: a row says which imports it came and went in, and the
# next sync corrects it if one of those was undone.
source_rows = sa.Table(
    "source_rows",
    metadata,
    reference("source_id", "source_settings", ondelete="CASCADE", primary_key=True),
    sa.Column("kind", BytewiseText, primary_key=True),
    sa.Column("sku_id", sa.Integer, primary_key=True),
    sa.Column("other_id", sa.Integer, primary_key=True),
    sa.Column("po_key", BytewiseText, primary_key=True),
    sa.Column("came_in", sa.Integer),
    sa.Column("gone_in", sa.Integer),
)

# A row is stored before its draft is made, since the reply may be lost.
pushed_orders = sa.Table(
    "pushed_orders",
    metadata,
    reference("order_id", "purchase_orders", ondelete="CASCADE", primary_key=True),
    sa.Column("location", sa.Text, primary_key=True),
    sa.Column("token", sa.Text, nullable=False, unique=True),
    sa.Column("source", sa.Text, nullable=False),  # a name, which outlasts the source
    sa.Column("remote_id", sa.Integer),
    sa.Column("remote_name", sa.Text),
)
