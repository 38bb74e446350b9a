"""What happened to each item, day by day."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from planner.db.tables.columns import (
    BytewiseText,
    checked,
    day,
    identity,
    metadata,
    moment,
    number,
    reference,
)

demand_observations = sa.Table(
    "demand_observations",
    metadata,
    # Triggers check this reference once for each statement. A foreign key checks each row, which
    # would take longer than all the rest of a load.
    sa.Column("item_id", sa.Integer, nullable=False),
    day("day", nullable=False),
    checked(
        "source",
        BytewiseText,
        "source <> '' AND source = lower(btrim(source))",
        nullable=False,
        server_default="default",
    ),
    number("quantity", low="-1e12", nullable=False),
    # A run reads this index alone. It keeps an item's days together however they were loaded.
    sa.PrimaryKeyConstraint("item_id", "day", "source", postgresql_include=["quantity"]),
)

# The orders that a day's demand is known to be made of. Only imports write this, and they
# trust a day's lines only while those fit into its total. A cancelled order stays, with 0.
sales_lines = sa.Table(
    "sales_lines",
    metadata,
    sa.Column("item_id", sa.Integer, primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("source", BytewiseText, primary_key=True),
    sa.Column("order_number", BytewiseText, primary_key=True),
    sa.Column("quantity", sa.Double, nullable=False),
    sa.Column(
        "import_id",  # the journal finds an import's new lines by it
        sa.Integer,
        server_default=sa.text("nullif(current_setting('planner.import', true), '')::integer"),
    ),
    # The part of the quantity whose status says that it has yet to ship.
    sa.Column("unshipped", sa.Double, nullable=False, server_default="0"),
)

stock_figures = sa.Table(
    "stock_figures",
    metadata,
    reference("item_id", "items"),
    day("day"),
    number("on_hand", low="-1e12", nullable=False),
    number("reserved", nullable=False, server_default="0"),
    number("incoming", nullable=False, server_default="0"),
    # Objects of `lot`, `expiry_date` and `quantity`. The rest of the figure does not expire.
    checked("lots", JSONB, "jsonb_typeof(lots) = 'array'"),
    sa.PrimaryKeyConstraint(
        "item_id", "day", postgresql_include=["on_hand", "reserved", "incoming"]
    ),
    # A run needs only the latest figure and the empty ones, however many have been loaded.
    sa.Index("empty_stock_figures", "item_id", "day", postgresql_where=sa.text("on_hand <= 0")),
    sa.Index(
        "stock_figures_with_lots", "item_id", "day", postgresql_where=sa.text("lots IS NOT NULL")
    ),
)

stockouts = sa.Table(
    "stockouts",
    metadata,
    reference("item_id", "items", primary_key=True),
    day("day", primary_key=True),
)

exclusions = sa.Table(
    "exclusions",
    metadata,
    reference("item_id", "items", primary_key=True),
    day("day", primary_key=True),
    sa.Column("reason", sa.Text),
)

skipped_rows = sa.Table(
    "skipped_rows",
    metadata,
    identity(),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("file", sa.Text, nullable=False),
    sa.Column("line", sa.BigInteger, nullable=False),
    sa.Column("sku", sa.Text),
    sa.Column("location", sa.Text),
    sa.Column("reason", sa.Text, nullable=False),
    moment("skipped_at", stamped=True),
)
