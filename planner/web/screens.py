"""The fields that each page's table shows, in its order. That page's downloads begin with them.

What stands above a table as its heading, such as the supplier, comes first. The commands and the
API keep their own order, as programs may read those by position.
"""

ITEM = ("sku", "location", "name")
LINE_TO_WORK = (*ITEM, "action", "stockout_date", "on_hand", "on_order", "reorder_point")

BUY_LIST = ("supplier", *LINE_TO_WORK, "order_quantity", "cost")
BUDGET = ("supplier", *ITEM, "reason", "order_quantity", "cost")
TRANSFERS = (
    *("from_location", "location", "sku", "name", "action", "stockout_date"),
    *("on_hand", "on_order", "reorder_point", "order_quantity"),
)
ITEMS = (
    *(*ITEM, "action", "order_quantity", "on_hand", "on_order", "reorder_point", "safety_stock"),
    *("expected_daily_demand", "days_of_cover", "abc_class", "xyz_class", "supplier"),
)
EXCESS = (
    *(*ITEM, "on_hand", "days_of_cover", "excess_quantity", "excess_value", "excess_on_order"),
    *("supplier", "expiring_quantity", "expiring_value", "expires_on"),
)
CHASE = (
    *("po", "supplier", "from_location", *ITEM, "due_date", "needed_on", "quantity"),
    *("units_at_risk", "sales_at_risk"),
)
OUTLOOK = (
    *("supplier", "category", "location", "month", "purchases", "payments", "sales"),
    *("cost_of_sales", "stock_value", "order_lines"),
)
