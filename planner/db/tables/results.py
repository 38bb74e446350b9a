"""What runs write."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSON, JSONB

from planner.db.tables.columns import choice, identity, metadata, moment, unchecked

run_log = sa.Table(
    "run_log",
    metadata,
    identity(),
    sa.Column("as_of", sa.Date, nullable=False),
    choice("status", "running", "succeeded", "failed", nullable=False, server_default="running"),
    moment("started_at", stamped=True),
    moment("finished_at"),
    *unchecked(sa.Integer, "items below_reorder_point to_buy to_expedite"),
    *unchecked(sa.Integer, "alerts_opened alerts_resolved"),
    *unchecked(sa.Text, "warnings error"),
    sa.Column("model", JSONB(none_as_null=True)),
    sa.Column("in_history", sa.Boolean, nullable=False, server_default=sa.false()),
    moment("replanned_at"),
    sa.Column("replans", sa.Integer, nullable=False, server_default=sa.text("0")),
    sa.Index(
        "one_plan_for_each_date", "as_of", unique=True, postgresql_where=sa.text("in_history")
    ),
)

# Both the plan and its history. Views show a run's rows only once it is `in_history`.
# Only runs write here, in bulk, so the references are not checked row by row.
item_plans = sa.Table(
    "item_plans",
    metadata,
    sa.Column("run_id", sa.Integer, primary_key=True),
    sa.Column("item_id", sa.Integer, primary_key=True),
    *unchecked(
        sa.Double,
        """service_level avg_daily_demand std_daily_demand max_daily_demand expected_daily_demand
        avg_lead_time_days std_lead_time_days max_lead_time_days lead_time_demand raw_safety_stock
        safety_stock reorder_point order_up_to on_order""",
        nullable=False,
    ),
    *unchecked(
        sa.Double,
        """unit_cost counted reserved on_hand inventory_position days_of_cover order_quantity
        safety_stock_value annual_carrying_cost pack_size min_order_quantity
        lead_time_demand_low lead_time_demand_high""",
    ),
    *unchecked(sa.Integer, "demand_days lead_time_lines", nullable=False),
    sa.Column("supplier_id", sa.Integer),
    *unchecked(sa.Date, "window_end counted_on stockout_date"),
    sa.Column("below_reorder_point", sa.Boolean),
    *unchecked(sa.Text, "method abc_class lead_time_source action", nullable=False),
    *unchecked(sa.Text, "xyz_class category warnings"),
    sa.Column("settings", JSON),  # {"key": [value, "scope"]} for all that are not defaults
    sa.Column("unlisted_incoming", sa.Double),  # the part of on_order that has no order line
    sa.Column("takes_back_orders", sa.Boolean),
    moment("replanned_at"),  # null for a row that is as the run left it
    sa.Column("joined_locations", sa.Text),
    sa.Column("joined_item_ids", sa.ARRAY(sa.Integer)),
    sa.Column("alerts", sa.ARRAY(sa.Text)),  # the kinds that the item calls for; null for none
    *unchecked(sa.Double, "order_packs order_gap_days closed_days"),
    sa.Column("order_on", sa.Date),
    sa.Column("offer_chosen", sa.Text),  # why: "own" or "cheapest"
    # The unit cost and the quantity before a price break, where that changed them.
    *unchecked(sa.Double, "entry_cost unbroken_quantity"),
    sa.Column("faster_supplier_id", sa.Integer),
    *unchecked(sa.Double, "faster_quantity faster_extra_cost"),
    *unchecked(sa.Double, "linked_position linked_on_hand downstream_position source_shortfall"),
    sa.Column("from_location_id", sa.Integer),
    # The items whose demand it inherits, and the share of its demand that each makes.
    sa.Column("source_item_ids", sa.ARRAY(sa.Integer)),
    sa.Column("source_shares", sa.ARRAY(sa.Double)),
    sa.Column("counted_elsewhere", sa.Double),  # the share of its demand that another row serves
    *unchecked(sa.Double, "excess_quantity excess_value excess_on_order spare_elsewhere"),
    sa.Column("lost_sale_cost", sa.Double),  # the setting stockout_cost, else the margin
    *unchecked(sa.Double, "surplus_days lost_before_arrival"),  # under least_cost
    sa.Column("demand_dispersion", sa.Double),  # variance over mean, over the days to cover
    *unchecked(sa.Text, "check_kind check_reason"),  # of a doubtful line: see planning/doubts.py
    sa.Column("check_day", sa.Date),  # of the sale or the count that is in doubt
    # From its own sales to the model's rate: see `causes` in planning/levels/calibrated.py.
    *unchecked(sa.Double, "own_daily_demand one_off_units one_offs_factor newness_factor"),
    sa.Column("too_late", sa.Double),  # taken off its levels: see planning/actions/arrival.py
    sa.Column("overdue_orders", sa.Integer),  # that have lengthened the lead time
    sa.Column("overdue_days", sa.Double),  # and by how much
    sa.Column("role", sa.Text),  # "kit" or "replaced", which is its action unless it is to be sent
    sa.Column("covered_by_kits", sa.Double),  # taken off its order-up-to level
    sa.Column("sent_otherwise", sa.Double),  # by its source, in kits or under a replaced code
    sa.Column("passing_lack", sa.Double),  # of its shops: see planning/actions/arrival.py
    sa.Column("most_for_source", sa.Double),  # of a shop: see planning/actions/hubs.py
    # In its reorder point for customer orders and own forecasts: see planning/levels/claims.py.
    *unchecked(sa.Double, "promised brought_forward"),
    sa.Column("most_that_sells", sa.Double),  # of an order: see planning/actions/freshness.py
    *unchecked(sa.Double, "expiring_quantity expiring_value"),
    sa.Column("expiring_later", sa.Double),  # the part that still counts in the position
    sa.Column("expires_on", sa.Date),
    sa.Column("borrowed_share", sa.Double),  # of its forecast, from the SKU that it is planned like
    sa.Index("top_ups", "run_id", postgresql_where=sa.text("action = 'top_up'")),
)

# Only for the current plan, and only for items whose expected demand is not flat.
plan_outlooks = sa.Table(
    "plan_outlooks",
    metadata,
    sa.Column("run_id", sa.Integer, primary_key=True),
    sa.Column("item_id", sa.Integer, primary_key=True),
    *unchecked(
        sa.Double, "usual_daily_demand batch by_weekdays by_season by_own_forecast", nullable=False
    ),
    *unchecked(sa.ARRAY(sa.Double), "weeks weekdays"),  # from the plan's date on; null if all alike
    sa.Column("events", JSON),
    sa.Column("falls_on", sa.Date),  # as it did last year, after a peak
    sa.Column("falls_to", sa.Double),  # units a day
    # The part of the weeks that falls on single days, which are counted from the plan's date.
    sa.Column("dated_days", sa.ARRAY(sa.Integer)),
    sa.Column("dated_quantities", sa.ARRAY(sa.Double)),
    sa.Column("last_day", sa.Date),  # of sale
)

# Only for the current plan: each item's year ahead. Days are counted from the plan's date.
plan_projections = sa.Table(
    "plan_projections",
    metadata,
    sa.Column("run_id", sa.Integer, primary_key=True),
    sa.Column("item_id", sa.Integer, primary_key=True),
    # Of its planned orders or transfers. The costs are null unless a price break changes one.
    *unchecked(sa.ARRAY(sa.Integer), "order_days due_days"),
    *unchecked(sa.ARRAY(sa.Double), "quantities unit_costs"),
    sa.Column("stock", sa.LargeBinary),  # week by week: see planning/ahead/rows.py
    # Its own sales from the plan's date to the end of that month: as the planner alone expects
    # them, and with the user's forecasts, if it has any for those days.
    *unchecked(sa.Double, "planner_forecast own_forecast"),
)

# Only for the current plan: the year ahead in money.
plan_months = sa.Table(
    "plan_months",
    metadata,
    sa.Column("run_id", sa.Integer, nullable=False),
    sa.Column("grouped_by", sa.Text, nullable=False),
    *unchecked(sa.Integer, "supplier_id location_id"),
    sa.Column("category", sa.Text),
    sa.Column("month", sa.Date, nullable=False),
    *unchecked(sa.Double, "purchases payments sales cost_of_sales stock_value", nullable=False),
    *unchecked(sa.Integer, "order_lines lines_without_cost items_without_price", nullable=False),
)

# Only for the current plan: the customer orders that cannot be met in time.
plan_shortfalls = sa.Table(
    "plan_shortfalls",
    metadata,
    *unchecked(sa.Integer, "run_id item_id", nullable=False),
    sa.Column("order_number", sa.Text, nullable=False),
    sa.Column("due_date", sa.Date, nullable=False),
    *unchecked(sa.Double, "quantity short_quantity", nullable=False),
    sa.Column("ready_on", sa.Date),
)

# Only for the current plan. Inactive SKUs are not in it, but their money must stay in sight.
inactive_stock = sa.Table(
    "inactive_stock",
    metadata,
    moment("replanned_at"),
    sa.Column("run_id", sa.Integer, primary_key=True),
    sa.Column("item_id", sa.Integer, primary_key=True),
    sa.Column("supplier_id", sa.Integer),
    sa.Column("role", sa.Text),  # "kit" or "replaced" if its stock counts for other SKUs
    sa.Column("counted_on", sa.Date),
    *unchecked(sa.Double, "unit_cost on_hand reserved days_of_cover excess_value"),
    *unchecked(
        sa.Double,
        "on_order linked_on_hand avg_daily_demand excess_quantity excess_on_order",
        nullable=False,
    ),
    sa.Column("joined_locations", sa.Text),
    sa.Column("joined_item_ids", sa.ARRAY(sa.Integer)),
)

plan_problems = sa.Table(
    "plan_problems",
    metadata,
    *unchecked(sa.Integer, "run_id item_id", nullable=False),
    *unchecked(sa.Text, "problem detail", nullable=False),
    sa.PrimaryKeyConstraint("run_id", "item_id", "problem"),
)

# Only for the current plan: the open order lines that are late or not needed, by the items that
# count on them. A change to an order rewrites those of its items.
plan_advice = sa.Table(
    "plan_advice",
    metadata,
    *unchecked(sa.Integer, "run_id item_id order_id ordered_item_id", nullable=False),
    sa.Column("due_date", sa.Date, nullable=False),
    sa.Column("advice", sa.Text, nullable=False),
    sa.Column("quantity", sa.Double, nullable=False),
    sa.Column("needed_on", sa.Date),
    *unchecked(sa.Double, "units_at_risk sales_at_risk"),
    sa.Index("plan_advice_item", "run_id", "item_id"),
)

# The figures of the items whose orders have changed since the current plan was made. The alerts
# and the lists go by these, and the plan stays as its run left it.
revised_plans = sa.Table(
    "revised_plans",
    metadata,
    sa.Column("item_id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column(
        "revised_at",
        sa.DateTime(timezone=True),
        nullable=False,
        server_default=sa.func.clock_timestamp(),
    ),
    *unchecked(sa.Integer, "supplier_id from_location_id"),
    *unchecked(
        sa.Double,
        """on_hand reserved linked_position downstream_position inventory_position reorder_point
        order_quantity days_of_cover""",
    ),
    sa.Column("stockout_date", sa.Date),
    sa.Column("alerts", sa.ARRAY(sa.Text)),
)
