"""A recorded order, as the document that goes to the supplier."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from planner.alerts.buy_list import NO_SUPPLIER, Total, line_cost
from planner.db.currencies import Minimum
from planner.words import in_packs, whole_packs
from planner.workbook import DATE, Column, money_format, one_sheet


@dataclass(frozen=True)
class Source:
    """Whom an order goes to: a supplier, which may be none, or one of the user's own locations."""

    supplier: str | None = None
    from_location: str | None = None

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Source":
        return cls(row.get("supplier") or None, row.get("from_location") or None)

    @property
    def noun(self) -> str:
        return "transfer" if self.from_location else "order"

    def __str__(self) -> str:
        return self.from_location or self.supplier or NO_SUPPLIER


@dataclass(frozen=True)
class OrderLine:
    item_id: int
    sku: str
    name: str | None
    location: str
    supplier_sku: str | None
    quantity: float
    pack_size: float | None
    purchase_unit: str | None
    unit_cost: float | None
    due_date: date

    @property
    def packs(self) -> int | None:
        return whole_packs(self.quantity, self.pack_size)

    @property
    def in_packs(self) -> str:
        return in_packs(self.quantity, self.pack_size, self.purchase_unit)

    @property
    def price_decimals(self) -> int:
        """As many as it takes for the price times the quantity to give the amount."""
        return max(len(f"{self.unit_cost or 0:.6f}".rstrip("0").partition(".")[2]), 2)

    @property
    def cost(self) -> Decimal | None:
        return line_cost(self.quantity, self.unit_cost)


@dataclass(frozen=True)
class PurchaseOrder:
    id: int
    po: str
    supplier: str | None
    from_location: str | None
    email: str | None
    min_order_value: float | None
    ordered_on: date
    recorded_by: str
    lines: list[OrderLine]
    company: str
    currency: str
    """Of its prices and the minimum: the supplier's code, or else the company's sign."""

    @property
    def source(self) -> Source:
        return Source(self.supplier, self.from_location)

    @property
    def title(self) -> str:
        return "Transfer" if self.from_location else "Purchase order"

    @property
    def facts(self) -> dict[str, str]:
        """Those that head the document."""
        facts = {
            "Date": str(self.ordered_on),
            "To": ", ".join(filter(None, (self.supplier, self.email))),
            "From": self.from_location or self.company,
        }
        return {label: text for label, text in facts.items() if text}

    @property
    def total(self) -> Total:
        return Total.of_costs([line.cost for line in self.lines])

    @property
    def file_name(self) -> str:
        return (
            f"{self.source.noun}-{re.sub('[^A-Za-z0-9]+', '-', self.po).strip('-') or self.id}.xlsx"
        )

    @property
    def cautions(self) -> list[str]:
        """For the buyer, before sending it."""
        short = self.total.against(Minimum(self.min_order_value or 0), self.currency)
        broken = [line.sku for line in self.lines if line.pack_size and line.packs is None]
        return [f"The order is {short}."] * bool(short) + [
            f"Not in whole packs: {', '.join(broken)}."
        ] * bool(broken)

    def as_xlsx(self) -> bytes:
        columns = {
            "supplier_sku": Column("Your code", 18),
            "sku": Column("Our code", 18),
            "name": Column("Name", 36),
            "location": Column("Deliver to", 14),
            "packs": Column("Packs", 8),
            "purchase_unit": Column("Pack", 10),
            "quantity": Column("Units", 10),
            "unit_cost": Column("Unit price", 12, money_format(self.currency, "00####")),
            "cost": Column("Amount", 14, money_format(self.currency)),
            "due_date": Column("Expected", 12, DATE),
        }
        with one_sheet(file := BytesIO(), self.title, columns) as sheet:
            for label, text in ({self.title: self.po} | self.facts).items():
                sheet.add({"supplier_sku": label, "sku": text})
            sheet.add({})
            sheet.add_headings()
            for line in self.lines:
                sheet.add({field: getattr(line, field) for field in columns})
            if (cost := self.total.known_cost) is not None:
                caveat = self.total.caveat or None
                sheet.add({"supplier_sku": "Total", "name": caveat, "cost": cost}, "total")
        return file.getvalue()
