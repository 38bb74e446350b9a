"""The tables as they stand after the last migration. A test shows that the two agree.

Views, functions and triggers exist only in migrations/.
"""

from planner.db.tables import scorecard
from planner.db.tables.access import (
    known_browsers,
    password_links,
    passwords,
    people,
    person_sessions,
    sessions,
    sign_in_failures,
    tokens,
)
from planner.db.tables.alerting import alert_changes, alerts
from planner.db.tables.catalogue import (
    items,
    locations,
    policy_settings,
    preferences,
    skus,
    suppliers,
)
from planner.db.tables.columns import metadata
from planner.db.tables.expectations import events, own_forecasts, promised_lines
from planner.db.tables.journal import import_log, journal, journal_days, journal_ids, journal_rows
from planner.db.tables.layouts import layouts
from planner.db.tables.links import kits, supply_routes
from planner.db.tables.movements import (
    demand_observations,
    exclusions,
    sales_lines,
    skipped_rows,
    stock_figures,
    stockouts,
)
from planner.db.tables.orders import (
    lead_time_receipts,
    line_terms,
    order_changes,
    order_mails,
    purchase_orders,
    settled_parts,
)
from planner.db.tables.results import (
    inactive_stock,
    item_plans,
    plan_advice,
    plan_months,
    plan_outlooks,
    plan_problems,
    plan_projections,
    plan_shortfalls,
    revised_plans,
    run_log,
)
from planner.db.tables.service import (
    attachments,
    channels,
    heartbeat,
    late_feeds,
    outbox,
    schedule_slots,
)
from planner.db.tables.sources import pushed_orders, source_rows, source_settings, syncs
from planner.db.tables.sourcing import closures, further_offers, offers, rates, supplier_terms

__all__ = [
    "alert_changes",
    "alerts",
    "attachments",
    "channels",
    "closures",
    "demand_observations",
    "events",
    "exclusions",
    "further_offers",
    "heartbeat",
    "import_log",
    "inactive_stock",
    "item_plans",
    "items",
    "journal",
    "journal_days",
    "journal_ids",
    "journal_rows",
    "kits",
    "known_browsers",
    "late_feeds",
    "layouts",
    "lead_time_receipts",
    "line_terms",
    "locations",
    "metadata",
    "offers",
    "order_changes",
    "order_mails",
    "outbox",
    "own_forecasts",
    "password_links",
    "passwords",
    "people",
    "person_sessions",
    "plan_advice",
    "plan_months",
    "plan_outlooks",
    "plan_problems",
    "plan_projections",
    "plan_shortfalls",
    "policy_settings",
    "preferences",
    "promised_lines",
    "purchase_orders",
    "pushed_orders",
    "rates",
    "revised_plans",
    "run_log",
    "sales_lines",
    "schedule_slots",
    "scorecard",
    "sessions",
    "settled_parts",
    "sign_in_failures",
    "skipped_rows",
    "skus",
    "source_rows",
    "source_settings",
    "stock_figures",
    "stockouts",
    "supplier_terms",
    "suppliers",
    "supply_routes",
    "syncs",
    "tokens",
]
