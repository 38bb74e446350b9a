"""Where money is stuck: stock and open orders beyond what is needed, and stock that expires."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO

from planner.config import Config
from planner.db.catalogue.codes import known_codes
from planner.db.catalogue.preferences import read_preferences
from planner.db.database import Database
from planner.db.results import plans
from planner.db.results.current_plan import existing_run, notes_on
from planner.lazy import cached_property
from planner.presenting.rows import Rows, in_order
from planner.presenting.words import count, money
from planner.presenting.workbook import DATE, Column, money_format, one_sheet

FLAGS = ("dead", "inactive")
EXPIRY = ("expiring_quantity", "expiring_value", "expires_on")


@dataclass(frozen=True)
class Excess:
    as_of: date
    rows: Rows
    """The greatest value first."""
    notes: list[str]
    currency: str

    @cached_property
    def expiring_values(self) -> list[float | None]:
        """One for each item with stock that will expire unsold."""
        pairs = self.rows.select("expiring_quantity", "expiring_value").values
        return [value for quantity, value in pairs if quantity]

    @property
    def summary(self) -> str:
        return " ".join(filter(None, (self._excess_in_words(), self._expiry_in_words())))

    def _expiry_in_words(self) -> str:
        known = [value for value in self.expiring_values if value is not None]
        unknown = len(self.expiring_values) - len(known)
        sentences = []
        if known:
            value, items = money(sum(known), self.currency), count(len(known), "item")
            sentences.append(f"{value} is expected to expire unsold, over {items}.")
        if unknown:
            items = count(unknown, "more item" if known else "item")
            sentences.append(f"Stock of unknown cost is expected to expire in {items}.")
        return " ".join(sentences)

    def _excess_in_words(self) -> str:
        held = [row for row in self.rows.records() if row["excess_quantity"]]
        if self.expiring_values and not held:
            return ""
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

    def as_xlsx(self, first: Sequence[str] = ()) -> bytes:
        """`first` are the fields to begin with."""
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
        if self.expiring_values:
            columns |= {
                "expiring_quantity": Column("Expiring", 10),
                "expiring_value": Column("Expiring value", 15, money_format(self.currency)),
                "expires_on": Column("Expires on", 12, DATE),
            }
        columns = {field: columns[field] for field in in_order(columns, first)}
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
        run = existing_run(connection)
        codes = known_codes(connection, supplier=supplier, location=location)
        rows = plans.in_excess(connection, codes.get("supplier"), codes.get("location"))
        return Excess(
            run.as_of, rows, notes_on(run, config.today()), read_preferences(connection).currency
        )
