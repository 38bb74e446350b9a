"""A shop's orders as sales, less what was refunded, removed or cancelled."""

from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime

from planner.sources.ledger import Record
from planner.sources.shopify import queries
from planner.sources.shopify.api import Api, Node, number_of
from planner.sources.spans import Span


class Orders:
    def __init__(self, api: Api, skus: Mapping[int, str]) -> None:
        """`skus` are by the id of the variant, and blank for one that is not planned."""
        self._api, self._skus = api, skus

    def records(self, span: Span) -> Iterator[Record]:
        api = self._api
        for order in api.nodes(queries.ORDERS, self._within(span), queries.POINTS_OF_AN_ORDER):
            counts = not (order["test"] or order["cancelledAt"])
            lines = api.all_of(order, queries.MORE_LINES) if counts else []
            rows = [
                {"sku": sku, "quantity": line["currentQuantity"]}
                for line in lines
                if line["currentQuantity"] and (sku := self._sku_of(line))
            ]
            yield Record(self._day(order), rows)

    def count(self, span: Span) -> int:
        counted = self._api.ask(queries.ORDER_COUNT, search=self._within(span))
        return int(counted["ordersCount"]["count"])

    def days_changed(self, since: datetime) -> set[date]:
        changed = self._api.nodes(queries.ORDER_DAYS, f"updated_at:>={_written(since)}", points=1)
        return set(map(self._day, changed))

    def _sku_of(self, line: Node) -> str:
        """A line keeps the code from its day. That serves only once its variant is deleted."""
        if line["variant"]:
            return self._skus.get(number_of(line["variant"]), "")
        return "" if line["isGiftCard"] else (line["sku"] or "").strip()

    def _day(self, order: Node) -> date:
        """An order that was brought over from another platform has its true date only here."""
        return datetime.fromisoformat(order["processedAt"]).astimezone(self._api.zone).date()

    def _within(self, span: Span) -> str:
        start, end = map(_written, span.moments(self._api.zone))
        return f"processed_at:>={start} processed_at:<{end}"


def _written(moment: datetime) -> str:
    return f"'{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}'"
