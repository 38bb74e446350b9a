"""An order as the supplier reads it. The page, the PDF and the workbook are all made from this."""

from dataclasses import dataclass
from io import BytesIO
from typing import NamedTuple

from planner.lazy import cached_property
from planner.presenting.words import count, money, units
from planner.presenting.workbook import DATE, Column, money_format, one_sheet
from planner.purchasing.order import OrderLine, PurchaseOrder
from planner.purchasing.revisions import Revision, revision_of

CHANGES_NAMED = 30


class Heading(NamedTuple):
    field: str
    heading: str
    is_number: bool = False


@dataclass(frozen=True)
class Document:
    order: PurchaseOrder

    @cached_property
    def revision(self) -> Revision:
        return revision_of(self.order)

    @property
    def number(self) -> str:
        revision = self.revision.number
        return f"{self.order.po}, revision {revision}" if revision else self.order.po

    @property
    def title(self) -> str:
        return f"{self.order.title} {self.number}"

    @property
    def facts(self) -> dict[str, str]:
        order = self.order
        facts = {
            "Date": str(order.ordered_on),
            "To": ", ".join(filter(None, (order.supplier, order.email))),
            "From": order.from_location or order.company,
        }
        return {label: text for label, text in facts.items() if text}

    @property
    def remarks(self) -> list[str]:
        if not self.order.lines:
            return [f"This {self.order.source.noun} is cancelled."]
        if not self.revision.number:
            return []
        changes = self.revision.changes
        remarks = ["This replaces any earlier copy of the order.", *changes[:CHANGES_NAMED]]
        if more := changes[CHANGES_NAMED:]:
            remarks.append(f"And {count(len(more), 'more line')}.")
        return remarks

    @cached_property
    def headings(self) -> list[Heading]:
        """Without the columns that no line has a use for."""
        lines, is_purchase = self.order.lines, not self.order.from_location
        needed = {
            Heading("supplier_sku", "Your code"): any(line.supplier_sku for line in lines),
            Heading("sku", "Our code"): True,
            Heading("name", "Name"): True,
            Heading("location", "Deliver to"): any(line.location != "main" for line in lines),
            Heading("expected", "Expected"): True,
            Heading("quantity", "Quantity", is_number=True): True,
            Heading("received", "Received", is_number=True): self._has_receipts,
            Heading("unit_cost", "Unit price", is_number=True): is_purchase,
            Heading("cost", "Amount", is_number=True): is_purchase,
        }
        return [heading for heading, is_needed in needed.items() if is_needed]

    def cells(self, line: OrderLine) -> list[str]:
        """One for each heading."""
        texts = {
            "supplier_sku": line.supplier_sku,
            "sku": line.sku,
            "name": line.name,
            "location": line.location,
            "expected": line.expected,
            "quantity": line.in_packs,
            "received": units(line.received_quantity),
        }
        if line.unit_cost is not None and line.cost is not None:
            texts["unit_cost"] = money(line.unit_cost, self.order.currency, line.price_decimals)
            texts["cost"] = money(line.cost, self.order.currency)
        return [str(texts.get(heading.field) or "") for heading in self.headings]

    @property
    def total(self) -> tuple[str, str] | None:
        """Its label and its amount."""
        total = self.order.total
        if total.known_cost is None:
            return None
        return f"Total {total.caveat}".strip(), money(total.cost, self.order.currency)

    def as_xlsx(self) -> bytes:
        order = self.order
        columns = {
            "supplier_sku": Column("Your code", 18),
            "sku": Column("Our code", 18),
            "name": Column("Name", 36),
            "location": Column("Deliver to", 14),
            "packs": Column("Packs", 8),
            "purchase_unit": Column("Pack", 10),
            "quantity": Column("Units", 10),
            "unit_cost": Column("Unit price", 12, money_format(order.currency, "00####")),
            "cost": Column("Amount", 14, money_format(order.currency)),
            "expected": Column("Expected", 12, DATE),
        }
        if self._has_receipts:
            columns["received_quantity"] = Column("Received", 10)
        with one_sheet(file := BytesIO(), order.title, columns) as sheet:
            for label, text in ({order.title: self.number} | self.facts).items():
                sheet.add({"supplier_sku": label, "sku": text})
            for remark in self.remarks:
                sheet.add_note(remark)
            sheet.add({})
            sheet.add_headings()
            for line in order.lines:
                sheet.add({field: getattr(line, field) for field in columns})
            if (cost := order.total.known_cost) is not None:
                caveat = order.total.caveat or None
                sheet.add({"supplier_sku": "Total", "name": caveat, "cost": cost}, "total")
        return file.getvalue()

    @property
    def _has_receipts(self) -> bool:
        return any(line.received_quantity for line in self.order.lines)
