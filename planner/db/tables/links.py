"""Items that depend on each other. A SKU's successor is a column of `skus`."""

import sqlalchemy as sa

from planner.db.tables.columns import metadata, number, positive, reference

kits = sa.Table(
    "kits",
    metadata,
    reference("kit_id", "skus", ondelete="CASCADE", primary_key=True),
    reference("component_id", "skus", primary_key=True),
    positive("quantity", nullable=False),
    sa.Column("phantom", sa.Boolean),  # never assembled
    sa.Index("kits_component", "component_id"),
)

supply_routes = sa.Table(
    "supply_routes",
    metadata,
    reference("location_id", "locations", primary_key=True),
    reference("supplied_from_id", "locations", nullable=False),
    number("transit_days", high="3650", nullable=False),
)
