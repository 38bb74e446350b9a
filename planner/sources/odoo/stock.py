"""Deliveries and returns as sales, and the stock of each warehouse."""

from collections.abc import Iterator
from datetime import date, datetime

from planner.presenting.words import count
from planner.sources.ledger import Record
from planner.sources.odoo.api import Domain, id_of, written
from planner.sources.odoo.company import ENDS, Company
from planner.sources.source import Extract, frame_of
from planner.sources.spans import Span


class Deliveries:
    """The moves between the company's stock and its customers, who may be sister companies."""

    def __init__(self, company: Company) -> None:
        self._company, self._api = company, company.api
        between_companies = ["&", ["usage", "=", "transit"], ["company_id", "=", False]]
        outside = ["|", ["usage", "=", "customer"], *between_companies]
        customers = list(self._api.by_id("stock.location", outside, "usage"))
        sent = [["location_id.usage", "=", "internal"], ["location_dest_id", "in", customers]]
        back = [["location_id", "in", customers], ["location_dest_id.usage", "=", "internal"]]
        self._moves = [*company.its_own, ["state", "=", "done"], "|", "&", *sent, "&", *back]

    def records(self, span: Span) -> Iterator[Record]:
        company = self._company
        fields = f"date product_id product_uom location_id location_dest_id {company.moved}"
        if company.has_purchases:
            fields += " purchase_line_id"
        for move in self._api.rows("stock.move", self._within(span), fields):
            product = company.products.get(id_of(move["product_id"]))
            left, reached = (company.places.get(id_of(move[end])) for end in ENDS)
            place, rows = left or reached, []
            # What a sister company sends for a purchase comes the way of a return.
            if product and place and not move.get("purchase_line_id"):
                units = move[company.moved] * company.size_of(move["product_uom"], product)
                item = {"sku": product["sku"], "location": place.location}
                rows = [item | {"quantity": round(units if left else -units, 9)}]
            yield Record(self._api.day(move["date"]), rows)

    def count(self, span: Span) -> int:
        return self._api.count("stock.move", self._within(span))

    def days_changed(self, since: datetime) -> set[date]:
        domain = [*self._moves, ["write_date", ">=", written(since)]]
        return {
            self._api.day(move["date"]) for move in self._api.rows("stock.move", domain, "date")
        }

    def _within(self, span: Span) -> Domain:
        start, end = map(written, span.moments(self._api.zone))
        return [*self._moves, ["date", ">=", start], ["date", "<", end]]


def stock(company: Company, phantoms: set[str]) -> Extract:
    """Odoo has no row for what was never in stock, so that gets a zero in the first warehouse."""
    api, rows, under_way = company.api, [], set()
    domain = [*company.its_own, ["location_id.usage", "in", ["internal", "transit"]]]
    for quant in api.rows(
        "stock.quant", domain, "product_id location_id quantity reserved_quantity"
    ):
        product = company.products.get(id_of(quant["product_id"]))
        place = company.places.get(id_of(quant["location_id"]))
        if product and place:
            figures = {"on_hand": quant["quantity"], "reserved": max(quant["reserved_quantity"], 0)}
            rows.append({"sku": product["sku"], "location": place.location} | figures)
        elif product and quant["quantity"] > 0:
            under_way.add(product["sku"])
    if under_way:
        company.notes.append(
            f"Not counted: stock of {count(len(under_way), 'product')} that is in transit between "
            "warehouses, or in a location for scrap."
        )
    counted = {row["sku"] for row in rows} | phantoms
    first = next((each["code"] for each in company.warehouses if each["active"]), None)
    rows += [
        {"sku": product["sku"], "location": first, "on_hand": 0.0, "reserved": 0.0}
        for product in company.products.values()
        if product["active"] and product["sku"] not in counted
    ]
    return Extract("stock", frame_of(rows, "sku location on_hand reserved"))
