"""One company of an Odoo, with what all its other records refer to."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from planner.errors import Refusal
from planner.lazy import cached_property
from planner.presenting.words import one_line, some_of
from planner.sources.odoo.api import FIRST_WITH_JSON_2, Api, Domain, Row, id_of

ENDS = ("location_id", "location_dest_id")  # of a move
OF_A_PRODUCT = """default_code name active uom_id standard_price lst_price purchase_ok categ_id
    product_tmpl_id product_template_attribute_value_ids"""


class Place(NamedTuple):
    """One of the company's own stock locations."""

    location: str
    """The code of its warehouse, or else its own name."""
    in_warehouse: bool


class Company:
    def __init__(self, api: Api, wanted: str | None) -> None:
        self.api = api
        self.notes: list[str] = []
        own = self._chosen(wanted)
        self.id, self.name, self.currency = own["id"], own["name"], own["currency_id"][1]
        api.context["allowed_company_ids"] = [self.id]  # costs and stock differ by company
        self.its_own: Domain = [["company_id", "=", self.id]]
        self.its_own_or_shared: Domain = [["company_id", "in", [self.id, False]]]

        has = api.fields_among("product.product", "qty_available is_storable bom_ids")
        if "qty_available" not in has:
            raise Refusal("This Odoo keeps no stock.\nInstall its Inventory app first.")
        self.has_kits = "bom_ids" in has
        self._is_stocked = ("is_storable", True) if "is_storable" in has else ("type", "product")
        has = api.fields_among("stock.move", "purchase_line_id quantity_done quantity")
        self.has_purchases = "purchase_line_id" in has
        self.moved = "quantity_done" if "quantity_done" in has else "quantity"
        """The field of a move that says what was done. Another has what was asked for."""

    @cached_property
    def products(self) -> dict[int, Row]:
        """Kits, and those whose stock is kept, archived or not. Each also has its `sku`."""
        field, value = self._is_stocked
        or_a_kit = ["|", ["product_tmpl_id.bom_ids", "!=", False]] if self.has_kits else []
        domain = [*self.its_own_or_shared, *or_a_kit, [field, "=", value]]
        products = self.api.by_id("product.product", domain, f"{OF_A_PRODUCT} {field}")
        current_first = sorted(products.values(), key=lambda row: (not row["active"], row["id"]))
        codes = distinct_codes(current_first, "default_code")
        for product in current_first:
            product["sku"] = codes[product["id"]]
        made_up = [row["sku"] for row in current_first if row["sku"].endswith(f"odoo-{row['id']}")]
        if made_up:
            self.notes.append(
                "These products have no internal reference, or share theirs, so their id is in "
                f"their SKU: {some_of(made_up, 3)}."
            )
        return products

    @cached_property
    def variants(self) -> dict[int, list[Row]]:
        """The products of each template."""
        found = defaultdict(list)
        for product in self.products.values():
            found[id_of(product["product_tmpl_id"])].append(product)
        return found

    @cached_property
    def attribute_values(self) -> dict[int, Row]:
        return self.api.by_id("product.template.attribute.value", [], "name attribute_id")

    @cached_property
    def warehouses(self) -> list[Row]:
        fields = "code active view_location_id in_type_id"
        return list(self.api.rows("stock.warehouse", self.its_own, fields))

    @cached_property
    def places(self) -> dict[int, Place]:
        """By the id of the stock location. One for scrap is not among them."""
        codes = {str(id_of(each["view_location_id"])): each["code"] for each in self.warehouses}
        usable = [
            [name, "=", False] for name in self.api.fields_among("stock.location", "scrap_location")
        ]
        domain = [*self.its_own_or_shared, ["usage", "=", "internal"], *usable]
        places = {}
        for row in self.api.rows("stock.location", domain, "parent_path complete_name"):
            above = reversed(row["parent_path"].split("/"))
            code = next((codes[each] for each in above if each in codes), None)
            places[row["id"]] = Place(code or row["complete_name"], bool(code))
        return places

    @cached_property
    def suppliers(self) -> dict[int, str]:
        """The code of each partner that has a price or an order."""
        api, partner_ids = self.api, set()
        for model, field in self._vendor_fields():
            groups = self._groups(model, field)
            partner_ids |= {id_of(group[field]) for group in groups}
        partners = api.rows("res.partner", [["id", "in", sorted(partner_ids)]], "display_name")
        return distinct_codes(partners, "display_name")

    @cached_property
    def vendor_field(self) -> str:
        """Of a vendor's price."""
        return self.api.fields_among("product.supplierinfo", "partner_id name")[0]

    def is_stocked(self, product: Row) -> bool:
        field, value = self._is_stocked
        return bool(product[field] == value)

    def size_of(self, unit: Any, product: Row) -> float:
        """How many of the product's own units one of this unit is."""
        return round(self._units[id_of(unit)] / self._units[id_of(product["uom_id"])], 9)

    @cached_property
    def _units(self) -> dict[int, float]:
        """The size of each. A dozen's factor is 12 since units are relative, and 1/12 before."""
        are_sizes = bool(self.api.fields_among("uom.uom", "relative_factor"))
        factors = {row["id"]: row["factor"] for row in self.api.rows("uom.uom", [], "factor")}
        return {unit: factor if are_sizes else 1 / factor for unit, factor in factors.items()}

    def _vendor_fields(self) -> list[tuple[str, str]]:
        of_orders = [("purchase.order", "partner_id")] if self.has_purchases else []
        return [("product.supplierinfo", self.vendor_field), *of_orders]

    def _groups(self, model: str, field: str) -> list[Row]:
        call, domain = self.api.call, self.its_own_or_shared
        if self.api.version >= FIRST_WITH_JSON_2:
            return list(call(model, "formatted_read_group", domain=domain, groupby=[field]))
        return list(call(model, "read_group", domain=domain, fields=[field], groupby=[field]))

    def _chosen(self, wanted: str | None) -> Row:
        api = self.api
        [user] = api.rows("res.users", [["id", "=", api.user_id]], "company_id company_ids")
        api.context["allowed_company_ids"] = user["company_ids"]
        companies = api.by_id(
            "res.company", [["id", "in", user["company_ids"]]], "name currency_id"
        )
        names = some_of([f'"{each["name"]}"' for each in companies.values()])
        if not wanted:
            if len(companies) > 1:
                self.notes.append(
                    f'Read only the company "{user["company_id"][1]}", of {names}. '
                    "For another, end the URL in ?company=NAME."
                )
            return companies[id_of(user["company_id"])]
        for each in companies.values():
            if wanted.casefold() in (each["name"].casefold(), str(each["id"])):
                return each
        raise Refusal(f'The key\'s user has no company "{one_line(wanted)}".\nChoose from {names}.')


def distinct_codes(rows: Iterable[Row], field: str) -> dict[int, str]:
    """Odoo lets two records have one name, or none. All but the first get their id too."""
    codes, taken = {}, set()
    for row in rows:
        name, its_id = " ".join(one_line(str(row[field] or "")).split())[:200], row["id"]
        is_free = name and name.casefold() not in taken
        codes[its_id] = name if is_free else f"{name} odoo-{its_id}".strip()
        taken.add(name.casefold())
    return codes
