"""What the user knows of demand that sales alone do not show."""

import sqlalchemy as sa

from planner.db.tables.columns import (
    BytewiseText,
    choice,
    code,
    day,
    identity,
    key_of,
    metadata,
    number,
    reference,
)

# An event is for the items that have all of its SKU, category and location that are given.
events = sa.Table(
    "events",
    metadata,
    identity(),
    code("name", nullable=False),
    key_of("name"),
    reference("sku_id", "skus", ondelete="CASCADE"),
    code("category"),
    key_of("category", called="category_key"),
    reference("location_id", "locations"),
    day("start_date", nullable=False),
    day("end_date", nullable=False),
    number("factor", high="1000"),
    sa.CheckConstraint("end_date >= start_date", name="event_ends_after_it_starts"),
    sa.UniqueConstraint(
        "sku_id",
        "key",
        "category_key",
        "location_id",
        "start_date",
        name="one_row_for_each_event",
        postgresql_nulls_not_distinct=True,
    ),
)

_LAST_DAY = """CASE period WHEN 'day' THEN day WHEN 'week' THEN day + 6
    ELSE (day + interval '1 month')::date - 1 END"""

own_forecasts = sa.Table(
    "own_forecasts",
    metadata,
    reference("item_id", "items", primary_key=True),
    day("day", primary_key=True),
    choice("period", "day", "week", "month", primary_key=True, server_default="day"),
    number("quantity", nullable=False),
    sa.Column("last_day", sa.Date, sa.Computed(_LAST_DAY, persisted=True)),
)

# Customer orders. The order's sales of the item are taken off its lines, the earliest due first,
# but for those that `quantity` allows for already: `shipped_before` units, or all that are dated
# before `stated_on` if that is more. Those two are alike in all the lines of an order and item.
promised_lines = sa.Table(
    "promised_lines",
    metadata,
    identity(),
    reference("item_id", "items", nullable=False),
    sa.Column("order_number", sa.Text, nullable=False),  # empty if a sales file had none
    key_of("order_number"),
    day("due_date", nullable=False),
    number("quantity", nullable=False),
    sa.Column("customer", sa.Text),
    # The source of the sales file that it came from, if it did.
    sa.Column("source", BytewiseText, nullable=False, server_default=""),
    # Such a line is in the demand of its day too, so it counts only until that day has passed.
    sa.Column("is_a_sale", sa.Boolean, nullable=False, server_default=sa.false()),
    number("shipped_before", nullable=False, server_default="0"),
    day("stated_on"),
    sa.UniqueConstraint("item_id", "key", "due_date", "source", name="one_row_for_each_promise"),
)
