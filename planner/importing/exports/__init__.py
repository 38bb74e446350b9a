"""Reports that are recognised by their headers. To add one, write its module and list it here."""

from planner.importing.exports import (
    amazon_orders,
    amazon_stock,
    business_central_ledger,
    erpnext_ledger,
    sap_movements,
    sap_stock,
    shopify_inventory,
    shopify_orders,
    woocommerce_products,
)
from planner.importing.exports.export import Export

EXPORTS = (
    amazon_orders.ALL_ORDERS,
    amazon_orders.ORDER_REPORT,
    amazon_stock.EXPORT,
    business_central_ledger.EXPORT,
    erpnext_ledger.EXPORT,
    sap_movements.IN_BASE_UNITS,
    sap_movements.AS_ENTERED,
    sap_stock.EXPORT,
    shopify_inventory.ALL_STATES,
    shopify_inventory.AVAILABLE,
    shopify_orders.EXPORT,
    woocommerce_products.STOCK,
    woocommerce_products.SKUS,
)

__all__ = ["EXPORTS", "Export"]
