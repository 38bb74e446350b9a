"""Odoo, from version 14: one company's products, sales, stock and purchases."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from planner.config import Config
from planner.errors import Refusal
from planner.presenting.words import count, some_of
from planner.sources import renames
from planner.sources.ledger import read_sales
from planner.sources.odoo import catalogue
from planner.sources.odoo.api import Row, api_at, id_of
from planner.sources.odoo.company import Company
from planner.sources.odoo.purchases import Purchases
from planner.sources.odoo.pushing import Pusher
from planner.sources.odoo.stock import Deliveries, stock
from planner.sources.patience import Unavailable, patiently
from planner.sources.source import (
    Answer,
    Bookmark,
    Definition,
    Draft,
    Extract,
    Placed,
    Request,
    frame_of,
)
from planner.sources.web import check_key

EXAMPLE = "odoo://LOGIN:KEY@HOST/DATABASE"


class Odoo:
    def __init__(self, definition: Definition, config: Config) -> None:
        self._address, self._config = definition.address, config
        definition.refuse_queries()
        check_key(self._address, EXAMPLE)
        if not self._address.path or self._address.options.keys() - {"company"}:
            raise Refusal(
                f"The URL of an Odoo ends in its database.\nWrite it as {EXAMPLE}, and add "
                "?company=NAME if you have several."
            )

    def check(self, folder: Path) -> list[str]:
        with self._company() as company:
            warehouses = some_of([each["code"] for each in company.warehouses])
            found = (
                f'Odoo {company.api.version}: "{company.name}" counts in {company.currency}, '
                f"and has {count(len(company.products), 'stocked product')} and "
                f"{count(len(company.suppliers), 'vendor')}. Its warehouses: {warehouses}."
            )
            return [found, *company.notes]

    def read(self, request: Request) -> Answer:
        with self._company() as company:
            before, marks = _unless_renamed(company, request.bookmark)
            answer = Answer([], marks, company.notes, company.currency)
            kits = catalogue.kits_of(company) if company.has_kits else []
            answer.extracts.extend(self._catalogue(company, kits, request))
            deliveries, now = Deliveries(company), company.api.now
            sales, answer.bookmark["sales"] = read_sales(deliveries, before.get("sales"), now)
            answer.extracts.append(sales)
            phantoms = {row["kit"] for row in kits if row["phantom"]}
            if not company.has_purchases:
                answer.extracts.append(stock(company, phantoms))
                return answer

            purchases = Purchases(company, request.pushed)

            def orders_and_stock() -> list[Extract]:
                """Goods that came between the two would count as on order and as on hand."""
                receipts = purchases.receipts_so_far()
                orders, answer.bookmark["purchases"] = purchases.read(before.get("purchases"))
                on_hand = stock(company, phantoms)
                if purchases.receipts_so_far() != receipts:
                    raise Unavailable("goods kept arriving while it was read")
                return [on_hand, orders]

            answer.extracts.extend(patiently(self._config, orders_and_stock))
            return replace(answer, found=purchases.found)

    def push(self, drafts: Sequence[Draft]) -> list[Placed]:
        with self._company() as company:
            pusher = Pusher(company, self._config)
            tables = [
                pusher.table_of(draft) for draft in drafts
            ]  # all are checked before any is made
            return [
                pusher.place(draft.known_as, table)
                for draft, table in zip(drafts, tables, strict=True)
            ]

    def _catalogue(self, company: Company, kits: list[Row], request: Request) -> Iterator[Extract]:
        offers, counts_alike = catalogue.offers_of(company), request.counts_in(company.currency)
        yield catalogue.skus(company, offers, self._config.today(), with_prices=counts_alike)
        yield Extract("offers", frame_of(offers, catalogue.OFFER))
        yield Extract("kits", frame_of(kits, "kit component quantity phantom"))
        if counts_alike:
            yield catalogue.rates(company)

    @contextmanager
    def _company(self) -> Iterator[Company]:
        with api_at(self._address, self._config) as api:
            yield Company(api, self._address.options.get("company"))


def _unless_renamed(company: Company, before: Bookmark) -> tuple[Bookmark, Bookmark]:
    """What still holds of the old bookmark, and the start of the new one."""
    products = company.products.items()
    codes = {
        "products": {key: f"{each['sku']} in {id_of(each['uom_id'])}" for key, each in products},
        "places": {key: place.location for key, place in company.places.items()},
        "suppliers": company.suppliers,
    }
    renamed = {name for name in codes if not renames.are_as_marked(codes[name], before.get(name))}
    if renamed - {"suppliers"} or before.get("company") != company.id:
        before = {}
    elif renamed:
        before = before | {"purchases": None}
    marks: Bookmark = {name: renames.mark_of(each) for name, each in codes.items()}
    return before, marks | {"company": company.id}
