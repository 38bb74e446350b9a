"""A forecast of our orders, as the supplier reads it.

It leaves the company, so it holds only quantities: no sales, stock, money or other supplier.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import NamedTuple

from xlsxwriter import Workbook

from planner.planning.periods import end_of_month
from planner.presenting.rows import Rows
from planner.presenting.workbook import Column, Sheet, new_workbook

NO_ORDER = "Forecast, not an order"
HEADINGS = {
    "code": Column("Code", 18),
    "our_code": Column("Our code", 16),
    "name": Column("Name", 32),
    "pack_size": Column("Units in a pack", 14),
    "pack": Column("Pack", 10),
}


class Article(NamedTuple):
    code: str  # the supplier's, or else ours
    our_code: str
    name: str | None
    pack_size: float | None
    pack: str | None

    def in_order(self) -> tuple[str, str, float]:
        return self.code, self.our_code, self.pack_size or 0

    def packs(self, units: float) -> float | None:
        return round(units / self.pack_size, 6) if self.pack_size else None


@dataclass(frozen=True)
class SupplierForecast:
    supplier: str
    company: str
    first_day: date
    last_day: date
    months: list[date]
    quantities: Mapping[Article, Mapping[date, float]]
    """Units for all locations together, by the month in which they would be ordered."""

    @property
    def heading(self) -> list[str]:
        sender = f" from {' '.join(self.company.split())}" if self.company else ""
        return [
            f"{NO_ORDER}: for {self.supplier}{sender}",
            f"What we expect to order from {self.first_day} to {self.last_day}, by the month of "
            "the order, not of delivery.",
            "It may change, and commits neither side. Orders already placed are not included.",
        ]

    def rows(self) -> Rows:
        """One for each article and month in which it would be ordered."""
        return Rows(
            (*Article._fields, "order_month", "quantity", "packs", "status"),
            [
                (*article, month, units, article.packs(units), NO_ORDER)
                for article, by_month in self.quantities.items()
                for month, units in sorted(by_month.items())
            ],
        )

    def grid(self) -> Rows:
        """Units, with a column for each month."""
        rows = Rows(
            (*Article._fields, *map(self._label, self.months), "total"),
            [
                (*article, *map(by_month.get, self.months), round(sum(by_month.values()), 6))
                for article, by_month in self.quantities.items()
            ],
        )
        return rows.without_empty_columns("name", "pack_size", "pack")

    def as_xlsx(self) -> bytes:
        with new_workbook(file := BytesIO()) as workbook:
            self._add_sheet(workbook, "units", self.quantities)
            in_packs = {
                article: {month: article.packs(units) or 0 for month, units in by_month.items()}
                for article, by_month in self.quantities.items()
                if article.pack_size
            }
            if in_packs:
                self._add_sheet(workbook, "packs", in_packs)
        return file.getvalue()

    def _add_sheet(
        self, workbook: Workbook, measure: str, quantities: Mapping[Article, Mapping[date, float]]
    ) -> None:
        columns = HEADINGS | {str(month): Column(self._label(month), 14) for month in self.months}
        columns["total"] = Column(f"Total {measure}", 12)
        sheet = Sheet(workbook, f"Forecast in {measure}", columns)
        scope = f"Quantities are in {measure}."
        if len(quantities) < len(self.quantities):
            scope += " Items that have no pack are only on the first sheet."
        for line in (*self.heading, scope):
            sheet.add_note(line)
        sheet.add_headings()
        for article, by_month in quantities.items():
            cells = {str(month): quantity for month, quantity in by_month.items()}
            sheet.add(article._asdict() | cells | {"total": round(sum(cells.values()), 6)})

    def _label(self, month: date) -> str:
        is_part = month < self.first_day or end_of_month(month) > self.last_day
        return f"{month:%b %Y} (part)" if is_part else f"{month:%b %Y}"
