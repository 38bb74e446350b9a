"""What people call each column.

A *usual* name says what the column is. A *vague* one ("Item", "Cost") may well be something else,
so it counts only in a file that has no usual name for that column. Some have a third list, which
is the last resort.
"""

import re
import unicodedata
from functools import cache, lru_cache

_SOLD_ON = (
    "sale date, sales date, date sold, date of sale, invoice date, order date, transaction date, "
    "posting date, ship date, shipping date, shipment date, date shipped, demand date"
)
_SUPPLIER = (
    "supplier code, supplier id, supplier number, vendor, vendor code, vendor id, vendor number",
    "supplier name, vendor name, preferred supplier, preferred vendor, default supplier",
)

# The key is a column, or a kind's column. The value is its usual names, then its vague ones.
_NAMES: dict[str, tuple[str, ...]] = {
    "sku": (
        "sku code, sku id, sku number, item code, item number, item id, item sku, part number, "
        "part code, part id, product code, product number, product id, product sku, stock code, "
        "article number, article code, material number, variant sku, seller sku",
        "item, product, part, article, material, code, reference, internal reference",
        "particulars, product service, stock item",
    ),
    "location": (
        "location code, location id, warehouse, warehouse code, warehouse id, store, store code, "
        "store id, store number, branch, branch code, depot",
        "site, shop, plant, outlet, location name, warehouse name, store name",
    ),
    "supplier": _SUPPLIER,
    "category": ("product category, item category, item group, product group", "product type"),
    "name": ("item name, product name", "description, item description, title"),
    "unit_cost": (
        "cost price, cost per unit, cost per item",
        "cost, purchase price",
        "case cost, box cost, pack cost, carton cost",
    ),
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
        "stock quantity, quantity in stock, stock level, current stock, closing quantity, "
        "closing balance quantity, closing stock, closing stock quantity",
        "stock, in stock, inventory, quantity, units",
        "closing balance",
    ),
    "reserved": (
        "reserved quantity, quantity reserved, committed, committed quantity, quantity committed, "
        "allocated, allocated quantity, quantity allocated",
        "quantity on sales order, quantity on so, on sales order, on so, outgoing",
    ),
    "incoming": (
        "incoming quantity, quantity incoming, on order, on order quantity, quantity on order, "
        "units on order, on po, quantity on po, on purchase order, quantity on purchase order, "
        "quantity on purch order, open po quantity",
        "inbound, inbound quantity, due in, ordered quantity, quantity ordered",
        "in transit, in transit quantity, quantity in transit",
    ),
    "order_number": (
        "order id, order ref, order reference, sales order, sales order number, so number",
        "order, invoice, invoice number, invoice id, receipt number, receipt id, transaction id, "
        "transaction number, document number",
    ),
    # Only tells a bin's or a lot's row from their subtotal.
    "detail": (
        "bin, bin code, bin name, lot, lot number, batch, batch number, serial number, "
        "storage location, sloc",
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
        "quantity ordered, ordered quantity, order quantity, units ordered, po quantity",
        "units, ordered",
    ),
    "received_quantity": (
        "quantity received, units received, quantity recd, quantity rcvd, quantity delivered, "
        "delivered quantity",
        "received, delivered",
    ),
    "open_quantity": (
        "quantity open, outstanding quantity, quantity outstanding, remaining quantity, "
        "quantity remaining, pending quantity, quantity pending, still to be delivered quantity",
        "outstanding, remaining, balance quantity, quantity due, backordered, quantity backordered",
    ),
    "cancelled_quantity": ("quantity cancelled, canceled quantity, quantity canceled",),
    "shipped_quantity": (
        "quantity shipped, units shipped, quantity dispatched, dispatched quantity, "
        "quantity fulfilled, fulfilled quantity",
    ),
    "shipped_date": ("date shipped, shipped on",),
    "purchase_unit": (
        "purchase uom, purchasing unit, order unit, purch unit of measure, pack name",
    ),
    "unit": (
        "uom, unit of measure, unit of measure code, order unit, purchase unit, purchase uom",
        "um",
    ),
    "supplier_sku": (
        "supplier part number, supplier item code, supplier item number, supplier product code, "
        "vendor sku, vendor part number, vendor item number, vendor product code",
        "supplier material number",
    ),
    "offers.unit_cost": (
        "cost price, cost per unit, purchase price, direct unit cost, vendor price, supplier price",
        "cost, price, unit price, rate, price list rate",
        "net price, net cost, net unit price, net price amount",
        "list price, gross price, case cost, box cost, pack cost, carton cost, case price, "
        "box price, pack price, carton price",
    ),
    "offers.supplier": (*_SUPPLIER, "assign to number, partner id"),
    "currency": (
        "currency code, currency id, currency key, crcy, ccy, curr, cost currency, "
        "purchase currency, vendor currency, supplier currency",
        "price currency, billing currency, primary currency, default currency, order currency",
    ),
    "discount_percent": (
        "discount percentage, discount pct, line discount, purchase discount, supplier discount, "
        "vendor discount, cost discount, trade discount",
        "discount, disc, discount rate",
    ),
    "price_per": (
        "price unit, pricing unit, cost per, cost unit, price quantity, price basis, price base, "
        "price base quantity, price unit quantity, material price unit quantity, peinh",
        "per, per quantity, quantity per price",
    ),
    "price_uom": (
        "order price unit, purchase order price unit, opu, price unit of measure, pricing uom, "
        "cost uom, cost unit of measure",
    ),
    "stock_unit": (
        "stock uom, base unit, base uom, base unit of measure, bun, inventory uom, stocking unit",
        "default unit of measure",
    ),
    "skus.unit": ("uom, unit of measure, unit of measure code", "um"),
    "offers.unit": (
        "uom, unit of measure, unit of measure code, order unit, purchase unit, purchase uom, "
        "purchase unit of measure, purchasing unit, product uom, uom id, oun",
        "um, units",
    ),
    "unit_size": (
        "conversion factor, uom conversion factor, quantity per unit of measure, quantity per uom",
        "units per box, units per case, units per pack, quantity per box, quantity per case, "
        "quantity per pack",
    ),
    "valid_from": (
        "start date, starting date, date start, from date, date from, effective from, "
        "effective date, validity start, validity start date, valid from date, price valid from",
        "start, starts, from, first day, valid since, available from",
    ),
    "valid_to": (
        "valid until, valid upto, valid till, valid through, valid thru, end date, ending date, "
        "date end, to date, date to, effective to, effective until, validity end, "
        "validity end date, valid to date, price valid until, price valid to, "
        "price validity end date",
        "end, ends, to, until, last day, expiry, expires, expiry date, expiration date, "
        "available until, available to",
    ),
    "rates.currency": ("currency code, from currency, source currency, iso code", "code, from"),
    "rate": ("exchange rate, exch rate, fx rate, relational exch rate amount", "value, worth"),
    "per": ("exchange rate amount, ratio from", "units, unit"),
    "to_currency": ("base currency, relational currency code", "to"),
    "conversion_factor": (
        "successor factor, replacement factor, replacement ratio, replacement quantity",
        "conversion, conversion ratio, factor, ratio",
    ),
    "phantom": ("is phantom, is phantom bom",),
    "type": ("bom type, kit type, bill type, bundle type",),
    "skus.type": ("bom type, kit type, bill type, bundle type", "item type, sku type"),
    "offers.min_order_quantity": (
        "moq, minimum order quantity, min quantity, minimum quantity, from quantity, "
        "minimal quantity, minimum purchase order quantity",
        "min order, minimum order, quantity",
    ),
    "offers.lead_time_days": (
        "lead time in days, lead days, delivery lead time",
        "lead time",
        "planned delivery time, planned deliv time, pl deliv time, delay",
    ),
    "order_days": ("order day, ordering days, order weekdays", "weekdays, days"),
    "min_order_value": (
        "minimum order value, minimum order amount, min order amount, mov",
        "minimum order, min order, minimum",
    ),
    "email": ("email address, order email, email id", "mail"),
    "unit_price": ("", "selling price, sales price", "retail price"),
    "replaced_by": ("replacement, replacement sku, successor, superseded by, new sku",),
    "kit": ("kit sku, kit code, bundle, bundle sku, parent, parent sku, parent item, assembly",),
    "component": ("component sku, component code, child, child sku, child item, part, part sku",),
    "kits.quantity": ("quantity per, quantity per kit, component quantity", "units"),
    "supplied_from": (
        "supplied by, source, source location, source warehouse, hub, from location",
    ),
    "transit_days": ("transit time, days in transit, transit", "lead time days, lead time, days"),
    "from_location": ("from warehouse, source location, source warehouse, transfer from",),
    "events.name": (
        "event, event name, promotion, promotion name, promo, promo name, campaign, campaign name",
        "title, description, holiday",
    ),
    "start_date": ("start, starts, from, from date, date from, valid from, first day, begin",),
    "end_date": ("end, ends, to, to date, date to, valid to, valid until, until, last day",),
    # An uplift or a discount is left out: 50% more is a factor of 1.5.
    "factor": ("multiplier, demand factor",),
    "forecasts.date": (
        "forecast date, period start, week start, week starting",
        "day, week, month, period",
    ),
    "forecasts.quantity": (
        "forecast, forecast quantity, forecast units, planned quantity, expected quantity",
        "units, demand, plan",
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
def names_for(kind: str, column: str) -> tuple[frozenset[str], ...]:
    """The names of a column in their plain form: the usual ones, then ever vaguer ones."""
    usual, *vague = _NAMES.get(f"{kind}.{column}") or _NAMES.get(column, ("",))
    return plain_names(f"{column}, {usual}"), *map(plain_names, vague)


def is_name(title: str, kind: str, *columns: str) -> bool:
    return any(plain(title) in names for column in columns for names in names_for(kind, column))


def plain_names(names: str) -> frozenset[str]:
    return frozenset(filter(None, map(plain, names.split(","))))
