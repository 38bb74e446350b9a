"""Where money is stuck: stock and open orders beyond what their items may keep."""

from dataclasses import dataclass
from datetime import date
from io import BytesIO

from planner.config import Config
from planner.db import plans
from planner.db.codes import known_codes
from planner.db.current_plan import NO_PLAN, current_run, notes_on
from planner.db.database import Database
from planner.db.preferences import read_preferences
from planner.errors import NotFound
from planner.rows import Rows
from planner.words import count, money
from planner.workbook import Column, money_format, one_sheet

FLAGS = ("dead", "inactive")


@dataclass(frozen=True)
class Excess:
    as_of: date
    rows: Rows
    """The greatest value first."""
    notes: list[str]
    currency: str

    @property
    def summary(self) -> str:
        held = [row for row in self.rows.records() if row["excess_quantity"]]
        value, dead = (
            money(sum(row["excess_value"] or 0 for row in rows), self.currency)
            for rows in (held, [row for row in held if row["dead"]])
        )
        words = (
            f"{value} is in excess over {count(len(held), 'item')}, of which {dead} is dead stock."
        )
        if unknown := sum(row["excess_value"] is None for row in held):
            words += f" That is without {count(unknown, 'item')} of unknown cost."
        return words

    def as_xlsx(self) -> bytes:
        columns = {
            "sku": Column("SKU", 16),
            "name": Column("Name", 32),
            "location": Column("Location", 12),
            "supplier": Column("Supplier", 20),
            "on_hand": Column("On hand", 10),
            "days_of_cover": Column("Days of cover", 13, "0"),
            "excess_quantity": Column("Excess", 10),
            "excess_value": Column("Its value", 14, money_format(self.currency)),
            "excess_on_order": Column("Excess on order", 16),
            "dead": Column("Dead", 6),
            "inactive": Column("Inactive", 9),
        }
        with one_sheet(file := BytesIO(), f"Excess {self.as_of}", columns) as sheet:
            sheet.add_headings()
            for row in self.rows.records():
                sheet.add(row | {flag: "yes" if row[flag] else None for flag in FLAGS})
            for note in (self.summary, *self.notes):
                sheet.add_note(note)
        return file.getvalue()


def excess(
    database: Database, config: Config, supplier: str | None = None, location: str | None = None
) -> Excess:
    with database.snapshot() as connection:
        if not (run := current_run(connection)):
            raise NotFound(NO_PLAN)
        codes = known_codes(connection, supplier=supplier, location=location)
        rows = plans.in_excess(connection, codes.get("supplier"), codes.get("location"))
        return Excess(
            run.as_of, rows, notes_on(run, config.today()), read_preferences(connection).currency
        )
