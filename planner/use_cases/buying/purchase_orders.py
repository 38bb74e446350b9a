"""From a supplier's part of the buy list to one recorded order, and its document."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from planner.alerts.buy_list import Total
from planner.alerts.checks import ToCheck
from planner.alerts.codes import checked_code
from planner.alerts.purchase_order import OrderLine, PurchaseOrder, Source
from planner.config import Config
from planner.db import buy_list, orders, recorded_orders
from planner.db.alert_changes import keep_runs_out
from planner.db.codes import known_codes
from planner.db.currencies import Minimum, minimum_values
from planner.db.current_plan import NO_PLAN, current_run
from planner.db.database import Connection, Database
from planner.db.preferences import read_preferences
from planner.errors import Conflict, NotFound, Refusal
from planner.rows import Rows
from planner.use_cases.buying.list_alerts import lines_to_work
from planner.use_cases.buying.record_lines import record_lines
from planner.words import figure, one_line

LISTED = ("id", "po", "supplier", "from_location", "ordered_on", "recorded_by", "lines")


@dataclass(frozen=True)
class Wanted:
    item: int | str
    """Its id, its SKU, or SKU@location."""
    quantity: float | None = None
    """None for what the list asks, and 0 to drop the line."""
    suggested: float | None = None
    """What the list asked when the buyer saw it. If that has changed, the order is refused."""

    def names(self, line: Any) -> bool:
        if isinstance(self.item, int):
            return bool(line["item_id"] == self.item)
        spellings = line["sku"].casefold(), f"{line['sku']}@{line['location']}".casefold()
        return self.item.strip().casefold() in spellings


@dataclass(frozen=True)
class Draft:
    source: Source
    number: str
    lines: list[dict[str, Any]]
    """Its own, and then those for which it is the faster supplier."""
    minimum: Minimum | None

    @property
    def own_lines(self) -> list[dict[str, Any]]:
        return [line for line in self.lines if Source.of(line) == self.source]

    @property
    def total(self) -> Total:
        return Total.of_costs([line["cost"] for line in self.own_lines])

    @property
    def to_check(self) -> ToCheck:
        own = self.own_lines
        return ToCheck.of([line["cost"] for line in own], [bool(line["check"]) for line in own])


def draft_order(database: Database, supplier: str | None, location: str | None = None) -> Draft:
    with database.snapshot() as connection:
        run, source, listed = _listed(connection, Source(supplier), location)
        supplier = source.supplier
        rows = {row["item_id"]: row for row in listed if row["state"] != "snoozed"}
        lines = lines_to_work(connection, run.id, list(rows))
        for line in lines:
            if line["supplier"] != supplier:
                quantity = rows[line["item_id"]]["order_quantity"]
                line |= {"order_quantity": quantity, "cost": None, "pack_size": None}
        lines.sort(key=lambda line: line["supplier"] != supplier)
        minimum = minimum_values(connection).get(supplier)
        return Draft(source, next_number(connection, source), lines, minimum)


def record_purchase(
    database: Database,
    config: Config,
    source: Source,
    po: str | None,
    wanted: Sequence[Wanted] = (),
    *,
    and_the_rest: bool = False,
    location: str | None = None,
    who: str,
) -> tuple[PurchaseOrder, bool]:
    """Record all the lines or none. Also tell whether they are new: a repeat changes nothing."""
    po = None if po is None else checked_code("an order's number", po)
    with database.transaction() as connection:
        orders.keep_imports_out(connection)
        keep_runs_out(connection)
        run, source, listed = _listed(connection, source, location)
        rest = [
            row
            for row in listed * and_the_rest
            if Source.of(row) == source and row["state"] != "snoozed"
            if not any(line.names(row) for line in wanted)
        ]
        for earlier in _numbered(connection, po) if po else ():
            if earlier.source != source:
                raise Conflict(
                    f"Order {po} is already one for {earlier.source}. "
                    "Nothing was changed.\nGive another number."
                )
            if not rest and _holds(earlier, wanted) and orders.has_number(connection, earlier.po):
                return earlier, False
        quantities = {row["item_id"]: row["order_quantity"] for row in rest}
        quantities |= _quantities(listed, wanted)
        if not quantities:
            raise Refusal("There is nothing to order. Nothing was changed.\nCheck the list.")
        po = po or next_number(connection, source)
        order_id = record_lines(connection, run, config.today(), po, source, quantities, who)
        [heading] = recorded_orders.headings(connection, order_id=order_id)
        return _document(connection, heading), True


def purchase_order(
    database: Database, which: int | str, supplier: str | None = None
) -> PurchaseOrder:
    """By its id, or by its number."""
    with database.snapshot() as connection:
        if isinstance(which, int):
            headings = recorded_orders.headings(connection, order_id=min(abs(which), 2**31))
            found = [_document(connection, heading) for heading in headings]
        else:
            only = known_codes(connection, supplier=supplier).get("supplier")
            found = [each for each in _numbered(connection, which) if only in (None, each.supplier)]
    if not found:
        raise NotFound(f'No order "{which}" was recorded here.\n`planner order list` shows them.')
    if len(found) > 1:
        raise Refusal(f"Several suppliers have an order {which}.\nSay which, with --supplier.")
    return found[0]


def list_orders(database: Database, limit: int, before: int | None = None) -> Rows:
    """The newest first."""
    with database.snapshot() as connection:
        found = recorded_orders.headings(connection, before=before, limit=limit)
    return Rows(LISTED, [[getattr(row, name) for name in LISTED] for row in found])


def next_number(connection: Connection, source: Source) -> str:
    return recorded_orders.next_number(connection, "T" if source.from_location else "P")


def _listed(
    connection: Connection, source: Source, location: str | None
) -> tuple[Any, Source, list[dict[str, Any]]]:
    if not (run := current_run(connection)):
        raise NotFound(NO_PLAN)
    source = Source.of(known_codes(connection, **vars(source)))
    location = known_codes(connection, location=location).get("location")
    if source.from_location:
        return run, source, buy_list.transfers(connection, run, source.from_location, location)
    rows = buy_list.lines(connection, run, source.supplier or "", location, or_faster=True)
    for row in rows:
        if row["supplier"] != source.supplier:
            row["order_quantity"] = row["faster_quantity"]
    return run, source, rows


def _quantities(listed: list[dict[str, Any]], wanted: Sequence[Wanted]) -> dict[int, float]:
    quantities: dict[int, float] = {}
    for line in wanted:
        rows = [row for row in listed if line.names(row)]
        if not rows:
            name = f'"{one_line(line.item)}"' if isinstance(line.item, str) else "One of the lines"
            raise Conflict(
                f"{name} is not on this list: it may just have been ordered. "
                "Nothing was changed.\nLook at the list again."
            )
        [row, *others] = rows
        if others or row["item_id"] in quantities:
            raise Refusal(
                f"{row['sku']} is named twice, or is on the list for several locations. "
                f"Nothing was changed.\nName each line once, as in {row['sku']}@{row['location']}."
            )
        if line.suggested not in (None, row["order_quantity"]):
            raise Conflict(
                f"The list now asks for {figure(row['order_quantity'])} of {row['sku']}: there has "
                "been an order or a run. Nothing was changed.\nCheck the quantities again."
            )
        quantities[row["item_id"]] = (
            row["order_quantity"] if line.quantity is None else line.quantity
        )
    return {item_id: quantity for item_id, quantity in quantities.items() if quantity}


def _holds(order: PurchaseOrder, wanted: Sequence[Wanted]) -> bool:
    return all(
        any(line.names(vars(own)) and line.quantity in (None, own.quantity) for own in order.lines)
        for line in wanted
        if line.quantity != 0
    )


def _numbered(connection: Connection, po: str) -> list[PurchaseOrder]:
    return [_document(connection, each) for each in recorded_orders.headings(connection, po=po)]


def _document(connection: Connection, heading: Any) -> PurchaseOrder:
    lines = [OrderLine(**line) for line in recorded_orders.lines_of(connection, heading.id)]
    own = read_preferences(connection)
    said = {"lines": lines, "company": own.company, "currency": heading.currency or own.currency}
    return PurchaseOrder(**heading._asdict() | said)
