"""What people call each column.

A *usual* name says what the column is. A *vague* one ("Item", "Cost") may well be something else,
so it counts only in a file that has no usual name for that column.
"""

import re
import unicodedata
from functools import cache, lru_cache

_SOLD_ON = (
    "sale date, sales date, date sold, date of sale, invoice date, order date, transaction date, "
    "posting date, ship date, shipping date, shipment date, date shipped, demand date"
)

# The key is a column, or a kind's column. The value is its usual names, then its vague ones.
_NAMES = {
    "sku": (
        "sku code, sku id, sku number, item code, item number, item id, item sku, part number, "
        "part code, part id, product code, product number, product id, product sku, stock code, "
        "article number, article code, material number, variant sku, seller sku",
        "item, product, part, article, material, code, reference, internal reference",
    ),
    "location": (
        "location code, location id, warehouse, warehouse code, warehouse id, store, store code, "
        "store id, store number, branch, branch code, depot",
        "site, shop, plant, outlet, location name, warehouse name, store name",
    ),
    "supplier": (
        "supplier code, supplier id, supplier number, vendor, vendor code, vendor id, "
        "vendor number",
        "supplier name, vendor name, preferred supplier, preferred vendor, default supplier",
    ),
    "category": ("product category, item category, item group, product group", "product type"),
    "name": ("item name, product name", "description, item description, title"),
    "unit_cost": ("cost price, cost per unit, cost per item", "cost, purchase price"),
    "lead_time_days": ("lead time in days, lead days", "lead time"),
    "pack_size": ("case pack, case size, pack quantity, order multiple", ""),
    "min_order_quantity": ("moq, minimum order quantity", "min order, minimum order"),
    "active": ("is active", "enabled"),
    "active_from": ("launch date", ""),
    "date": ("", "day"),
    "demand.date": (
        _SOLD_ON,
        "day, week, month, period, week start, week starting, timestamp, date time, created at",
    ),
    "demand.quantity": (
        "quantity sold, sold quantity, sales quantity, units sold, unit sales, sales units, "
        "quantity shipped, shipped quantity, units shipped, quantity ordered, ordered quantity, "
        "order quantity, units ordered, quantity invoiced, net quantity, demand quantity, units",
        "demand, sold, usage, consumption, pieces",
    ),
    "stock.date": ("count date, stock date, snapshot date, as of, as of date", "day"),
    "on_hand": (
        "quantity on hand, on hand quantity, stock on hand, units on hand, soh, qoh, "
        "stock quantity, quantity in stock, stock level, current stock",
        "stock, in stock, inventory, quantity, units",
    ),
    "reserved": (
        "reserved quantity, quantity reserved, committed, committed quantity, quantity committed, "
        "allocated, allocated quantity, quantity allocated",
        "",
    ),
    "reason": ("", "note, notes, comment"),
    "po": (
        "po number, po id, purchase order, purchase order number",
        "order, order number, order id",
    ),
    "order_date": ("po date, date ordered, ordered on, purchase date", "date, ordered"),
    # "Delivery date" stands twice, so that the user is asked which it is.
    "due_date": (
        "date due, expected date, expected delivery, expected delivery date, promised date, eta",
        "due, expected, delivery date",
    ),
    "receipt_date": (
        "received date, date received, received on, delivered date, date delivered, delivered on",
        "delivery date",
    ),
    "orders.quantity": (
        "quantity ordered, ordered quantity, order quantity, quantity received, received quantity",
        "units",
    ),
    "abc": ("abc class", ""),
}
_SHORT_FORMS = {"qty": "quantity", "no": "number", "nr": "number", "num": "number", "#": "number"}


@lru_cache(maxsize=10_000)
def plain(header: str) -> str:
    """A header without what does not matter in it: case, spacing, punctuation and short forms.

    >>> plain("Part No."), plain("QtySold"), plain("on_hand")
    ('partnumber', 'quantitysold', 'onhand')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header))
    words = re.findall(r"[^\W_]+|#", spaced.casefold())
    return "".join(_SHORT_FORMS.get(word, word) for word in words)


@cache
def names_for(kind: str, column: str) -> tuple[frozenset[str], frozenset[str]]:
    """The usual names of a column and its vague ones, each in its plain form."""
    usual, vague = _NAMES.get(f"{kind}.{column}") or _NAMES.get(column, ("", ""))
    return _plain_names(f"{column}, {usual}"), _plain_names(vague)


def _plain_names(names: str) -> frozenset[str]:
    return frozenset(filter(None, map(plain, names.split(","))))
