"""The monthly record of how the plan has worked. Only runs write here, so nothing is checked."""

import sqlalchemy as sa

from planner.db.tables.columns import metadata, unchecked

# Kept for good, with names and not ids. The sums are those of planner/scoring/sums.py.
scorecard_months = sa.Table(
    "scorecard_months",
    metadata,
    *unchecked(sa.Date, "month scored_on", nullable=False),
    sa.Column("sales_until", sa.Date),
    sa.Column("is_final", sa.Boolean, nullable=False),
    sa.Column("grouped_by", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    *unchecked(
        sa.Integer,
        """items items_without_cost items_without_price items_without_sales items_not_watched
        cycle_items planner_items own_items advised_lines ordered_lines""",
    ),
    *unchecked(
        sa.Double,
        """sold_units cost_of_sales yearly_cost_of_sales stock_value excess_value
        watched_days stockout_days served_units lost_units lost_sales lost_units_without_price
        cycle_levels deliveries deliveries_asked deliveries_in_time
        fill_demand fill_asked fill_served
        planner_sold planner_misses planner_surplus own_sold own_misses own_surplus
        rival_misses rival_surplus advised_value ordered_value""",
    ),
    sa.UniqueConstraint(
        "grouped_by",
        "month",
        "name",
        name="one_row_for_each_month_and_group",
        postgresql_nulls_not_distinct=True,
    ),
)

# The other three hold what the plans said, until their month is final.
scorecard_items = sa.Table(
    "scorecard_items",
    metadata,
    sa.Column("month", sa.Date, primary_key=True),
    sa.Column("item_id", sa.Integer, primary_key=True),
    # From the month's first plan that had a forecast for the item.
    sa.Column("forecast_on", sa.Date, nullable=False),
    *unchecked(sa.Double, "planner_forecast own_forecast"),
    sa.Column("service_level", sa.Double),  # null under a method that takes none
    *unchecked(sa.Boolean, "by_fill_rate expects_sales", nullable=False),
    # From the latest plan that scored the month.
    sa.Column("passes_on", sa.Boolean, nullable=False),
    sa.Column("has_stock", sa.Boolean),  # null with no stock figure
    *unchecked(sa.Double, "unit_cost unit_price"),
    *unchecked(sa.Text, "abc_class category supplier"),
)

scorecard_stock = sa.Table(
    "scorecard_stock",
    metadata,
    sa.Column("as_of", sa.Date, nullable=False),
    sa.Column("grouped_by", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    *unchecked(sa.Double, "stock_value excess_value"),
)

# The buy list of each run date.
scorecard_lists = sa.Table(
    "scorecard_lists",
    metadata,
    sa.Column("as_of", sa.Date, primary_key=True),
    sa.Column("made_on", sa.Date, nullable=False),  # the day before, for a plan for tomorrow
    sa.Column("item_ids", sa.ARRAY(sa.Integer), nullable=False),
    sa.Column("quantities", sa.ARRAY(sa.Double), nullable=False),
)
