"""Checked rows into tables. Each kind has its own rule for what a second load does."""

from collections.abc import Callable
from typing import NamedTuple

import sqlalchemy as sa

from planner.db import tables
from planner.importing.stores.currencies import store_rates
from planner.importing.stores.customer_orders import store_customer_orders
from planner.importing.stores.demand import store_demand
from planner.importing.stores.events import store_events
from planner.importing.stores.forecasts import store_forecasts
from planner.importing.stores.links import store_kits, store_locations
from planner.importing.stores.load import Load
from planner.importing.stores.offers import store_offers
from planner.importing.stores.orders import store_orders
from planner.importing.stores.policies import store_policies
from planner.importing.stores.skus import store_skus
from planner.importing.stores.sourcing import store_closures, store_suppliers
from planner.importing.stores.stock import store_exclusions, store_stock, store_stockouts
from planner.importing.summary import Changes


class Store(NamedTuple):
    table: sa.Table
    write: Callable[[Load], Changes]


STORES = {
    "skus": Store(tables.skus, store_skus),
    "kits": Store(tables.kits, store_kits),
    "locations": Store(tables.supply_routes, store_locations),
    "rates": Store(tables.rates, store_rates),
    "suppliers": Store(tables.supplier_terms, store_suppliers),
    "offers": Store(tables.offers, store_offers),
    "closures": Store(tables.closures, store_closures),
    "demand": Store(tables.demand_observations, store_demand),
    "stock": Store(tables.stock_figures, store_stock),
    "stockouts": Store(tables.stockouts, store_stockouts),
    "exclusions": Store(tables.exclusions, store_exclusions),
    "orders": Store(tables.lead_time_receipts, store_orders),
    "customer_orders": Store(tables.promised_lines, store_customer_orders),
    "events": Store(tables.events, store_events),
    "forecasts": Store(tables.own_forecasts, store_forecasts),
    "policies": Store(tables.policy_settings, store_policies),
}
