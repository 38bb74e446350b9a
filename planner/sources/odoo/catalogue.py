"""Products, their vendors' prices, their bills of materials, and exchange rates."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from planner.sources.odoo.api import Row, id_of
from planner.sources.odoo.company import Company
from planner.sources.source import Extract, frame_of

OF_A_PRICE = """product_tmpl_id product_id product_code sequence min_qty price currency_id delay
    date_start date_end"""
OFFER = """sku supplier supplier_sku unit_cost currency discount_percent lead_time_days pack_size
    min_order_quantity valid_from valid_to"""
SKU = "sku name category supplier unit_cost currency active purchasable"


def offers_of(company: Company) -> list[Row]:
    """In the stock unit, and in the order in which Odoo would choose. Each also has its `unit`."""
    api, vendor = company.api, company.vendor_field
    extra = api.fields_among("product.supplierinfo", "product_uom_id product_uom discount")
    fields = " ".join([OF_A_PRICE, vendor, *extra])
    domain = [*company.its_own_or_shared, [f"{vendor}.active", "=", True]]
    prices = list(api.rows("product.supplierinfo", domain, fields))
    prices.sort(key=lambda row: (row["sequence"], not row["product_id"], row["price"]))
    offers: dict[tuple[object, ...], Row] = {}
    same = itemgetter("sku", "supplier", "min_order_quantity", "valid_from", "valid_to")
    for price in prices:
        for product in _meant_by(company, price):
            offer = _offer(company, price, product)
            offers.setdefault(same(offer), offer)
    return list(offers.values())


def skus(company: Company, offers: list[Row], today: date, *, with_prices: bool) -> Extract:
    """A product's supplier is its first vendor whose price holds today."""
    vendors: dict[str, str] = {}
    for offer in offers:
        if (offer["valid_from"] or "") <= str(today) <= (offer["valid_to"] or "9"):
            vendors.setdefault(offer["sku"], offer["supplier"])
    rows = [
        {
            "sku": product["sku"],
            "name": _name(product, company),
            "category": product["categ_id"][1][:255] if product["categ_id"] else None,
            "supplier": vendors.get(product["sku"]),
            "unit_cost": _positive(product["standard_price"]),
            "currency": company.currency,
            "unit_price": _positive(product["lst_price"]),
            "active": product["active"],
            "purchasable": product["purchase_ok"],
        }
        for product in company.products.values()
    ]
    return Extract("skus", frame_of(rows, f"{SKU} unit_price" if with_prices else SKU))


def rates(company: Company) -> Extract:
    """Odoo's rate is what one of some base currency buys. One with no date was never entered."""
    api = company.api
    currencies = list(api.rows("res.currency", [["active", "=", True]], "name rate date"))
    own = next((each["rate"] for each in currencies if each["name"] == company.currency), 1)
    rows = [
        {"currency": each["name"], "rate": own / each["rate"]}
        for each in currencies
        if each["name"] != company.currency and each["rate"] and each["date"]
    ]
    return Extract("rates", frame_of(rows, "currency rate"))


def kits_of(company: Company) -> list[Row]:
    """Each product's first bill of materials, with the parts whose stock is kept."""
    api, products = company.api, company.products
    domain = [
        *company.its_own_or_shared,
        ["active", "=", True],
        ["type", "in", ["normal", "phantom"]],
    ]
    fields = "product_tmpl_id product_id product_qty product_uom_id sequence type"
    bills = list(api.rows("mrp.bom", domain, fields))
    parts = defaultdict(list)
    fields = "bom_id product_id product_qty product_uom_id bom_product_template_attribute_value_ids"
    for part in api.rows(
        "mrp.bom.line", [["bom_id", "in", [each["id"] for each in bills]]], fields
    ):
        if id_of(part["product_id"]) in products and part["product_qty"] > 0:
            parts[id_of(part["bom_id"])].append(part)

    first_bills: dict[int, Row] = {}
    for bill in sorted(bills, key=lambda row: (row["sequence"], not row["product_id"])):
        for product in _meant_by(company, bill):
            first_bills.setdefault(product["id"], bill)
    return [
        row
        for kit_id, bill in first_bills.items()
        for row in _kit_rows(company, products[kit_id], bill, parts[bill["id"]])
    ]


def _kit_rows(company: Company, kit: Row, bill: Row, parts: list[Row]) -> Iterator[Row]:
    made = bill["product_qty"] * company.size_of(bill["product_uom_id"], kit)
    for part in filter(lambda part: _is_for(company, part, kit), parts):
        product = company.products[id_of(part["product_id"])]
        taken = part["product_qty"] * company.size_of(part["product_uom_id"], product)
        codes = {"kit": kit["sku"], "component": product["sku"]}
        is_phantom = bill["type"] == "phantom" or not company.is_stocked(kit)
        yield codes | {"quantity": taken / made, "phantom": is_phantom}


def _is_for(company: Company, part: Row, kit: Row) -> bool:
    """A part may be only for some variants: those with one of its values of each attribute."""
    wanted = defaultdict(set)
    for value in part["bom_product_template_attribute_value_ids"]:
        wanted[id_of(company.attribute_values[value]["attribute_id"])].add(value)
    has = set(kit["product_template_attribute_value_ids"])
    return all(values & has for values in wanted.values())


def _meant_by(company: Company, row: Row) -> list[Row]:
    """A price or a bill is for one variant, or else for all those of its template."""
    variants = company.variants.get(id_of(row["product_tmpl_id"]), [])
    return [each for each in variants if id_of(row["product_id"]) in (0, each["id"])]


def _offer(company: Company, price: Row, product: Row) -> Row:
    unit = price.get("product_uom_id") or price.get("product_uom") or product["uom_id"]
    size = company.size_of(unit, product)
    return {
        "sku": product["sku"],
        "supplier": company.suppliers[id_of(price[company.vendor_field])],
        "supplier_sku": price["product_code"] or None,
        "unit_cost": _positive(round(price["price"] / size, 12)),
        "currency": price["currency_id"][1],
        "discount_percent": _positive(price.get("discount", 0)),
        "lead_time_days": max(price["delay"], 0),
        "pack_size": size if size > 1 else None,
        "min_order_quantity": _positive(round(price["min_qty"] * size, 9)),
        "valid_from": price["date_start"] or None,
        "valid_to": price["date_end"] or None,
        "unit": unit,
    }


def _name(product: Row, company: Company) -> str:
    values = map(company.attribute_values.get, product["product_template_attribute_value_ids"])
    variant = ", ".join(value["name"] for value in values if value)
    return f"{product['name']} ({variant})" if variant else str(product["name"])


def _positive(number: float) -> float | None:
    """Odoo has 0 for a figure that nobody has entered."""
    return number if number > 0 else None
