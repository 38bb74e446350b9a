"""The tables as they stand after the last migration. A test shows that the two agree.

Views, functions and triggers exist only in migrations/.
"""

from planner.db.tables.catalogue import items, locations, policy_settings, skus, suppliers
from planner.db.tables.columns import metadata
from planner.db.tables.movements import (
    demand_observations,
    exclusions,
    lead_time_receipts,
    skipped_rows,
    stock_figures,
    stockouts,
)
from planner.db.tables.purchasing import alerts
from planner.db.tables.results import item_plans, plan_problems, run_log

__all__ = [
    "alerts",
    "demand_observations",
    "exclusions",
    "item_plans",
    "items",
    "lead_time_receipts",
    "locations",
    "metadata",
    "plan_problems",
    "policy_settings",
    "run_log",
    "skipped_rows",
    "skus",
    "stock_figures",
    "stockouts",
    "suppliers",
]
