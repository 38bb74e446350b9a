"""From a supplier's part of the buy list to one recorded order."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.alerts.checks import ToCheck
from planner.alerts.codes import checked_code
from planner.config import Config
from planner.db.buying import buy_list
from planner.db.buying.alert_changes import keep_runs_out
from planner.db.buying.to_do import (
    ListedLine,
)
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.currencies import Minimum, minimum_values
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.orders import headings
from planner.db.orders.lines import keep_others_out
from planner.db.results.current_plan import Run, existing_run
from planner.errors import Conflict, Refusal
from planner.presenting.words import figure
from planner.purchasing.buy_list import Total
from planner.purchasing.naming import Item, Names, in_words
from planner.purchasing.order import PurchaseOrder, Source
from planner.purchasing.reading import Which, find_order, read_order
from planner.use_cases.buying.list_alerts import LineToWork, lines_to_work
from planner.use_cases.buying.spending import Purse, refuse_beyond
from planner.use_cases.ordering.record_lines import record_lines


@dataclass(frozen=True)
class Wanted:
    item: Item
    quantity: float | None = None
    """None for what the list asks, and 0 to drop the line."""
    suggested: float | None = None
    """What the list asked when the buyer saw it. If that has changed, the order is refused."""


@dataclass(frozen=True)
class Draft:
    source: Source
    number: str
    lines: list[LineToWork]
    """Its own, and then those for which it is the faster supplier."""
    minimum: Minimum | None

    @property
    def own_lines(self) -> list[LineToWork]:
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
    budget: Purse | None = None,
    who: str,
) -> tuple[PurchaseOrder, bool]:
    """Record all the lines or none. Also tell whether they are new: a repeat changes nothing."""
    po = None if po is None else checked_code("an order's number", po)
    with database.transaction() as connection:
        keep_others_out(connection)
        keep_runs_out(connection)
        show_times_in(connection, config.timezone.key)
        run, source, listed = _listed(connection, source, location)
        names = Names((row["item_id"], row["sku"], row["location"], row) for row in listed)
        named = {row["item_id"] for line in wanted for row in names[line.item]}
        quantities = {
            row["item_id"]: row["order_quantity"]
            for row in (listed if and_the_rest else ())
            if Source.of(row) == source and row["state"] != "snoozed"
            if row["item_id"] not in named
        }
        earlier = _recorded_as(connection, po, source) if po else None
        if earlier and not quantities and _holds(earlier, wanted):
            return earlier, False
        quantities |= _quantities(names, wanted)
        if not quantities:
            raise Refusal("There is nothing to order. Nothing was changed.\nCheck the list.")
        po = po or next_number(connection, source)
        order_id = record_lines(connection, run, config.today(), po, source, quantities, who)
        if budget:
            refuse_beyond(connection, budget)
        return find_order(connection, Which(order_id)), True


def next_number(connection: Connection, source: Source) -> str:
    return headings.next_number(connection, "T" if source.from_location else "P")


def _listed(
    connection: Connection, source: Source, location: str | None
) -> tuple[Run, Source, list[ListedLine]]:
    run = existing_run(connection)
    named = {"supplier": source.supplier, "from_location": source.from_location}
    source = Source.of(known_codes(connection, **named))
    location = known_codes(connection, location=location).get("location")
    if source.from_location:
        return run, source, buy_list.transfers(connection, run, source.from_location, location)
    rows = buy_list.lines(connection, run, source.supplier or "", location, or_faster=True)
    for row in rows:
        if row["supplier"] != source.supplier and row["faster_quantity"] is not None:
            row["order_quantity"] = row["faster_quantity"]
    return run, source, rows


def _quantities(listed: Names[ListedLine], wanted: Sequence[Wanted]) -> dict[int, float]:
    quantities: dict[int, float] = {}
    for line in wanted:
        if not (rows := listed[line.item]):
            raise Conflict(
                f"{in_words(line.item)} is not on this list: it may just have been ordered. "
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


def _recorded_as(connection: Connection, po: str, source: Source) -> PurchaseOrder | None:
    """The order that was recorded here under that number, which must be of the same source."""
    recorded = [each for each in headings.numbered(connection, po) if each.recorded_by]
    for other in (Source(each.supplier, each.from_location) for each in recorded):
        if other != source:
            raise Conflict(
                f"Order {po} is already one for {other}. Nothing was changed.\nGive another number."
            )
    return read_order(connection, recorded[0]) if recorded else None


def _holds(order: PurchaseOrder, wanted: Sequence[Wanted]) -> bool:
    names = Names((own.item_id, own.sku, own.location, own) for own in order.lines)
    return bool(order.lines) and all(
        any(line.quantity in (None, own.quantity) for own in names[line.item])
        for line in wanted
        if line.quantity != 0
    )
