"""What to send from each source to the locations that it supplies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO

from planner.config import Config
from planner.db.buying import buy_list
from planner.db.buying.to_do import (
    ListedLine,
)
from planner.db.catalogue.codes import known_codes
from planner.db.database import Database
from planner.db.results.current_plan import existing_run, notes_on
from planner.presenting.rows import Rows, in_order
from planner.presenting.words import count
from planner.presenting.workbook import DATE, Column, one_sheet
from planner.purchasing.buy_list import on_order_of
from planner.purchasing.order import Source
from planner.use_cases.buying.list_alerts import LineToWork, lines_to_work
from planner.use_cases.ordering.record_order import next_number

COLUMNS = {
    "from_location": Column("From", 14),
    "location": Column("To", 14),
    "sku": Column("SKU", 16),
    "name": Column("Name", 32),
    "order_quantity": Column("Quantity", 10),
    "on_hand": Column("On hand there", 14),
    "stockout_date": Column("Runs out", 12, DATE),
    "warnings": Column("Warnings", 40),
    "alert_id": Column("Alert", 8, "0"),
}
IF_ASKED_FOR = {
    "action": Column("To do", 9),
    "on_order": Column("On order there", 15),
    "reorder_point": Column("Reorder at", 11),
}

Route = tuple[str, str]


@dataclass(frozen=True)
class Transfers:
    as_of: date
    routes: dict[Route, list[ListedLine]]
    """By source and destination. The most urgent come first."""
    notes: list[str]

    @property
    def lines(self) -> list[ListedLine]:
        return [line for lines in self.routes.values() for line in lines]

    def rows(self) -> Rows:
        return Rows.of(list(COLUMNS), self.lines)

    def as_xlsx(self, first: Sequence[str] = ()) -> bytes:
        """`first` are the fields to begin with."""
        columns = COLUMNS | {name: each for name, each in IF_ASKED_FOR.items() if name in first}
        columns = {field: columns[field] for field in in_order(columns, first)}
        with one_sheet(file := BytesIO(), f"Transfers {self.as_of}", columns) as sheet:
            sheet.add_headings()
            for line in self.lines:
                sheet.add({**line, "on_order": on_order_of(line)})
            for note in self.notes:
                sheet.add_note(note)
        return file.getvalue()


def transfers(
    database: Database,
    config: Config,
    from_location: str | None = None,
    location: str | None = None,
) -> Transfers:
    with database.snapshot() as connection:
        run = existing_run(connection)
        codes = known_codes(connection, from_location=from_location, location=location)
        lines = buy_list.transfers(
            connection, run, codes.get("from_location"), codes.get("location")
        )
    routes, notes = defaultdict(list), notes_on(run, config.today())
    for line in lines:
        if line["from_location"] and line["state"] != "snoozed":
            routes[line["from_location"], line["location"]].append(line)
    if snoozed := len(lines) - sum(map(len, routes.values())):
        notes.append(f"The list leaves out {count(snoozed, 'snoozed item')}.")
    return Transfers(run.as_of, dict(routes), notes)


def to_work(
    database: Database, route: Route, lines: list[ListedLine]
) -> tuple[list[LineToWork], str]:
    """A route's lines as a form shows them, and a number for the transfer."""
    with database.snapshot() as connection:
        shown = lines_to_work(
            connection, existing_run(connection).id, [row["item_id"] for row in lines]
        )
        return shown, next_number(connection, Source(from_location=route[0]))
