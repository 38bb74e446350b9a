"""What to send from each source to the locations that it supplies."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any

from planner.config import Config
from planner.db.buying import buy_list
from planner.db.catalogue.codes import known_codes
from planner.db.database import Database
from planner.db.results.current_plan import NO_PLAN, current_run, notes_on
from planner.errors import NotFound
from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.presenting.workbook import DATE, Column, one_sheet
from planner.purchasing.order import Source
from planner.use_cases.buying.list_alerts import lines_to_work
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

Route = tuple[str, str]


@dataclass(frozen=True)
class Transfers:
    as_of: date
    routes: dict[Route, list[dict[str, Any]]]
    """By source and destination. The most urgent come first."""
    notes: list[str]

    def rows(self) -> Rows:
        lines = (line for lines in self.routes.values() for line in lines)
        return Rows(list(COLUMNS), [[line[name] for name in COLUMNS] for line in lines])

    def as_xlsx(self) -> bytes:
        with one_sheet(file := BytesIO(), f"Transfers {self.as_of}", COLUMNS) as sheet:
            sheet.add_headings()
            for line in self.rows().records():
                sheet.add(line)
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
        if not (run := current_run(connection)):
            raise NotFound(NO_PLAN)
        codes = known_codes(connection, from_location=from_location, location=location)
        lines = buy_list.transfers(
            connection, run, codes.get("from_location"), codes.get("location")
        )
    routes, notes = defaultdict(list), notes_on(run, config.today())
    for line in lines:
        if line["state"] != "snoozed":
            routes[line["from_location"], line["location"]].append(line)
    if snoozed := len(lines) - sum(map(len, routes.values())):
        notes.append(f"The list leaves out {count(snoozed, 'snoozed item')}.")
    return Transfers(run.as_of, dict(routes), notes)


def to_work(
    database: Database, route: Route, lines: list[dict[str, Any]]
) -> tuple[list[dict[str, Any]], str]:
    """A route's lines as a form shows them, and a number for the transfer."""
    with database.snapshot() as connection:
        shown = lines_to_work(
            connection, current_run(connection).id, [row["item_id"] for row in lines]
        )
        return shown, next_number(connection, Source(from_location=route[0]))
