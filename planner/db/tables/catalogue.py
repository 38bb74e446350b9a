"""What is planned, and by which settings."""

import sqlalchemy as sa

from planner.db.tables.columns import (
    checked,
    choice,
    code,
    currency,
    day,
    identity,
    key_of,
    metadata,
    number,
    positive,
    reference,
)
from planner.planning.settings.definitions import CHOICES

locations = sa.Table(
    "locations",
    metadata,
    identity(),
    code("location", nullable=False),
    key_of("location", unique=True),
)

suppliers = sa.Table(
    "suppliers",
    metadata,
    identity(),
    code("supplier", nullable=False),
    key_of("supplier", unique=True),
)

skus = sa.Table(
    "skus",
    metadata,
    identity(),
    code("sku", nullable=False),
    key_of("sku", unique=True),
    sa.Column("name", sa.Text),
    code("category"),
    key_of("category", called="category_key"),
    reference("supplier_id", "suppliers"),
    number("unit_cost"),
    number("lead_time_days", high="3650"),
    positive("pack_size"),
    number("min_order_quantity"),
    sa.Column("active", sa.Boolean, nullable=False, server_default=sa.true()),
    day("active_from"),
    code("purchase_unit"),
    number("unit_price"),
    reference("replaced_by_id", "skus", ondelete="SET NULL"),
    positive("conversion_factor"),  # one unit is so many of its successor
    currency(),  # of unit_cost
    sa.Column("phantom", sa.Boolean),  # by its type, unless its rows of kits say otherwise
    sa.Column("active_if_kit", sa.Boolean),  # inactive only because a file says it is not bought
    number("shelf_life_days", low="1", high="36500"),  # from its arrival
    day("active_until"),  # its last day of sale
    reference("planned_like_id", "skus", ondelete="SET NULL"),  # until it has its own history
    positive("like_factor"),
    sa.Index(
        "skus_planned_like_another",
        "planned_like_id",
        postgresql_where=sa.text("planned_like_id IS NOT NULL"),
    ),
    sa.Index("currencies_of_skus", "currency"),
    sa.Index(
        "replaced_skus", "replaced_by_id", postgresql_where=sa.text("replaced_by_id IS NOT NULL")
    ),
    sa.Index("skus_as_spelled", "sku"),  # for lookups through the views
)

# A trigger gives every SKU an item at `main`, which is planned if the SKU has no other.
items = sa.Table(
    "items",
    metadata,
    identity(),
    reference("sku_id", "skus", ondelete="CASCADE", nullable=False),
    reference("location_id", "locations", nullable=False),
    choice("demand_period", "day", "week", "month", nullable=False, server_default="day"),
    sa.UniqueConstraint("sku_id", "location_id"),
)

policy_settings = sa.Table(
    "policy_settings",
    metadata,
    identity(),
    reference("sku_id", "skus"),
    reference("location_id", "locations"),
    code("category"),
    key_of("category", called="category_key"),
    reference("supplier_id", "suppliers"),
    choice("abc", "A", "B", "C"),
    choice("method", *CHOICES["method"]),
    checked("service_level", sa.Double, "service_level > 0 AND service_level < 1"),
    choice("service_measure", *CHOICES["service_measure"]),
    checked("window_days", sa.Integer, "window_days BETWEEN 1 AND 3650"),
    checked("history_days", sa.Integer, "history_days BETWEEN 1 AND 3650"),
    number("lead_time_days", high="3650"),
    number("review_days", high="3650"),
    number("safety_days", high="3650"),
    number("safety_stock"),
    number("min_level"),
    number("max_level"),
    number("order_cover_days", high="3650"),
    number("order_cost"),
    checked("max_overdue_days", sa.Integer, "max_overdue_days BETWEEN 0 AND 36500"),
    number("holding_rate", high="10"),
    positive("rounding"),
    choice("seasons", *CHOICES["seasons"]),
    number("stockout_cost"),
    number("excess_days", high="3650"),
    checked("country", sa.Text, "country ~ '^[A-Z]{2}$'"),
    choice("location_stock", *CHOICES["location_stock"]),
    sa.CheckConstraint(
        "country IS NULL OR num_nonnulls(sku_id, location_id, category, supplier_id, abc) = 0",
        name="country_is_for_all_items",
    ),
    sa.CheckConstraint("max_level >= min_level", name="max_level_is_not_below_min_level"),
    sa.CheckConstraint(
        "num_nonnulls(coalesce(sku_id, location_id), category, supplier_id, abc) <= 1",
        name="only_sku_and_location_combine",
    ),
    sa.UniqueConstraint(
        "sku_id",
        "location_id",
        "category_key",
        "supplier_id",
        "abc",
        name="one_row_for_each_scope",
        postgresql_nulls_not_distinct=True,
    ),
)

preferences = sa.Table(
    "preferences",
    metadata,
    choice("name", "currency", "company", primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)
