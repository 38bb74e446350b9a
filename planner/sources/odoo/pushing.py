"""Make a draft purchase order. Nothing else is ever written to Odoo."""

from datetime import date, datetime, time

from planner.config import Config
from planner.errors import Refusal
from planner.importing.stores.catalogue import MAIN
from planner.lazy import cached_property
from planner.presenting.words import money, some_of
from planner.sources.odoo.api import Row, id_of, written
from planner.sources.odoo.catalogue import offers_of
from planner.sources.odoo.company import Company
from planner.sources.patience import Unavailable, patiently
from planner.sources.source import Draft, DraftLine, Placed, Pushed

NOON = time(12)
Table = tuple[list[str], list[list[str]]]
"""An order as Odoo's own import takes it: the columns, and a row for each line."""


class Pusher:
    def __init__(self, company: Company, config: Config) -> None:
        if not company.has_purchases:
            raise Refusal("This Odoo takes no purchase orders.\nInstall its Purchase app first.")
        self._company, self._api, self._config = company, company.api, config
        self._products = {each["sku"].casefold(): each for each in company.products.values()}
        fields = "product_uom_id product_uom discount"
        self._unit, *self._discount = self._api.fields_among("purchase.order.line", fields)

    def table_of(self, draft: Draft) -> Table:
        """The order and its lines have external ids. So Odoo itself would not make them twice, if
        it were still at work on a request whose reply was given up."""
        po, token = draft.known_as.po, draft.known_as.token
        if unknown := [
            line.sku for line in draft.lines if line.sku.casefold() not in self._products
        ]:
            raise Refusal(
                f"Odoo has no stocked product {some_of(unknown)}.\n"
                "Add it there with that internal reference, or take it off the order."
            )
        vendor_id = self._vendor_id(draft.supplier)
        heading = {
            "id": f"planner_{token}",
            "origin": f"{po} (planner {token})",
            "partner_id/.id": str(vendor_id),
            "picking_type_id/.id": str(id_of(self._warehouse(draft.location)["in_type_id"])),
        }
        if currency_id := self._currency_id(draft.currency):
            heading["currency_id/.id"] = str(currency_id)
        lines = [
            {"id": f"planner_{token}_{number}"}
            | self._line(line, draft.supplier, priced=bool(currency_id))
            for number, line in enumerate(draft.lines)
        ]
        first, further = list(heading.values()), [""] * len(heading)
        rows = [[*(further if at else first), *line.values()] for at, line in enumerate(lines)]
        return [*heading, *(f"order_line/{name}" for name in lines[0])], rows

    def place(self, known_as: Pushed, table: Table) -> Placed:
        """Each attempt looks first, since the one before may have lost only its reply."""

        def attempt() -> Row:
            if not (found := self._find(known_as)):
                made = self._api.call_once("purchase.order", "load", fields=table[0], data=table[1])
                if not (found := self._find(known_as)):
                    raise _not_made(made["messages"])
            return found

        order = patiently(self._config, attempt)
        total = money(order["amount_untaxed"], order["currency_id"][1])
        pushed = known_as._replace(remote_id=order["id"], remote_name=order["name"])
        return Placed(pushed, total)

    def _find(self, known_as: Pushed) -> Row | None:
        """By its number too, in case someone has edited its source document."""
        by_id = [
            "&",
            ["id", "=", known_as.remote_id or 0],
            ["name", "=", known_as.remote_name or ""],
        ]
        domain = ["|", ["origin", "like", f"planner {known_as.token}"], *by_id]
        return next(
            self._api.rows("purchase.order", domain, "name amount_untaxed currency_id"), None
        )

    def _line(self, line: DraftLine, supplier: str, *, priced: bool) -> dict[str, str]:
        """In the vendor's unit if it comes to whole ones."""
        product = self._products[line.sku.casefold()]
        unit = self._vendors_units.get((product["sku"], supplier.casefold()), product["uom_id"])
        quantity = round(line.quantity / self._company.size_of(unit, product), 9)
        if not quantity.is_integer():
            unit, quantity = product["uom_id"], line.quantity
        cells = {
            "product_id/.id": str(product["id"]),
            "product_qty": repr(quantity),
            f"{self._unit}/.id": str(id_of(unit)),
            "date_planned": self._noon_of(line.due_date or self._config.today()),
        }
        if priced:  # Odoo would fill in the vendor's first price, whatever the quantity
            price = (line.unit_cost or 0) * line.quantity / quantity
            cells |= {"price_unit": repr(round(price, 9))} | dict.fromkeys(self._discount, "0")
        return cells

    def _currency_id(self, code: str | None) -> int | None:
        in_use = [["name", "=", code or self._company.currency], ["active", "=", True]]
        return next(iter(self._api.by_id("res.currency", in_use, "name")), None)

    @cached_property
    def _vendors_units(self) -> dict[tuple[str, str], list[object]]:
        offers = reversed(offers_of(self._company))
        return {(each["sku"], each["supplier"].casefold()): each["unit"] for each in offers}

    def _vendor_id(self, supplier: str) -> int:
        for partner_id, code in self._company.suppliers.items():
            if code.casefold() == supplier.casefold():
                return partner_id
        named = [["name", "=", supplier], ["active", "=", True], *self._company.its_own_or_shared]
        if len(partners := self._api.by_id("res.partner", named, "name")) != 1:
            raise Refusal(
                f'Odoo has {len(partners) or "no"} contacts called "{supplier}".\n'
                "Give the vendor a price for one of the products there."
            )
        return next(iter(partners))

    def _warehouse(self, location: str) -> Row:
        warehouses = [each for each in self._company.warehouses if each["active"]]
        for each in warehouses:
            if each["code"].casefold() == location.casefold():
                return each
        if location == MAIN and len(warehouses) == 1:
            return warehouses[0]
        raise Refusal(
            f'Odoo has no warehouse "{location}".\n'
            f"Record the order for one of {some_of([each['code'] for each in warehouses])}."
        )

    def _noon_of(self, day: date) -> str:
        return written(datetime.combine(day, NOON, self._api.zone))


def _not_made(messages: list[Row]) -> Exception:
    said = " ".join(" ".join(each["message"] for each in messages).split())
    if "serializ" in said or "concurrent" in said:
        return Unavailable("Odoo is at work on the same order")
    return Refusal(f"Odoo did not take the order: {said}\nCorrect that, and push it again.")
