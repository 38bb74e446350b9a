"""Reports that are recognised by their headers. To add one, write its module and list it here."""

from planner.importing.exports import (
    amazon_orders,
    erpnext_ledger,
    shopify_inventory,
    shopify_orders,
)
from planner.importing.exports.export import Export

EXPORTS = (
    amazon_orders.EXPORT,
    erpnext_ledger.EXPORT,
    shopify_inventory.EXPORT,
    shopify_orders.EXPORT,
)

__all__ = ["EXPORTS", "Export"]
