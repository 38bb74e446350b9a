"""An order, its lines and their parts: whether it was recorded, imported or written by SQL."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from planner.db.catalogue.currencies import Minimum
from planner.lazy import cached_property
from planner.presenting.words import count, in_packs, some_of, units, whole_packs
from planner.purchasing.buy_list import NO_SUPPLIER, Total, line_cost
from planner.purchasing.parts import Part, Parts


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


def item_name(sku: str, location: str) -> str:
    return sku if location == "main" else f"{sku} at {location}"


@dataclass(frozen=True)
class OrderLine:
    """Its figures are those of the view order_lines."""

    item_id: int
    sku: str
    name: str | None
    location: str
    state: str
    order_date: date
    due_date: date | None
    days_late: int | None
    ordered_quantity: float
    received_quantity: float
    open_quantity: float
    cancelled_quantity: float
    unshipped_quantity: float
    has_terms: bool
    supplier_sku: str | None
    pack_size: float | None
    purchase_unit: str | None
    unit_cost: float | None
    """In the order's currency."""
    parts: Parts

    def __str__(self) -> str:
        return item_name(self.sku, self.location)

    @property
    def quantity(self) -> float:
        """What the supplier is asked for."""
        return round(self.ordered_quantity - self.cancelled_quantity, 9)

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

    @property
    def expected(self) -> date | str | None:
        """Its due date, or in words those of its open lots."""
        lots: dict[date | None, float] = {}
        for part in (part for part in self.parts if part.state == "open"):
            day = part.due_date or self.due_date
            lots[day] = lots.get(day, 0) + part.quantity
        if len(lots) < 2:
            return self.due_date
        return ", ".join(f"{units(lots[day])} on {day}" for day in sorted(lots, key=str))

    @property
    def receipts(self) -> list[Part]:
        return [part for part in self.parts if part.state == "received"]


@dataclass(frozen=True)
class Mail:
    """One sending of an order."""

    revision: int
    recipients: list[str]
    contents: dict[str, Any]
    sent_at: datetime
    sent_by: str
    state: Literal["delivered", "pending", "failed", "withdrawn"]
    last_error: str | None
    message_id: str | None


@dataclass(frozen=True)
class Push:
    """An order's lines for one location, as handed to the user's own system."""

    location: str
    source: str
    remote_name: str | None
    """Its number there. None until it is known to have arrived."""


@dataclass(frozen=True)
class PurchaseOrder:
    id: int
    po: str
    supplier: str | None
    from_location: str | None
    email: str | None
    min_order_value: float | None
    ordered_on: date
    recorded_by: str | None
    """None if it came from a file or from SQL."""
    all_lines: list[OrderLine]
    mails: list[Mail]
    """The oldest first."""
    pushes: list[Push]
    company: str
    currency: str
    """Of its prices and the minimum: the supplier's code, or else the company's sign."""

    def __str__(self) -> str:
        return f"{self.source.noun} {self.po}"

    @cached_property
    def lines(self) -> list[OrderLine]:
        """Those on its document: all that are not cancelled."""
        return [line for line in self.all_lines if line.state != "cancelled"]

    @property
    def open_lines(self) -> list[OrderLine]:
        return [line for line in self.all_lines if line.open_quantity]

    @property
    def pushed_as(self) -> str | None:
        """In words: the source that has it, and its numbers there."""
        made = [each for each in self.pushes if each.remote_name]
        numbers = " and ".join(str(each.remote_name) for each in made)
        return f'"{made[0].source}" as {numbers}' if made else None

    @property
    def can_be_pushed(self) -> bool:
        has_come = any(line.received_quantity for line in self.all_lines)
        is_waiting = self.supplier and self.recorded_by and self.open_lines and not has_come
        return bool(
            is_waiting and not (self.pushes and all(each.remote_name for each in self.pushes))
        )

    @property
    def received_here(self) -> int:
        """How many receipts a buyer has entered, and can take back."""
        return sum(part.was_received_here for line in self.all_lines for part in line.parts)

    @property
    def cancelled_here(self) -> bool:
        """Whether a buyer has cancelled any of it."""
        parts = (part for line in self.all_lines for part in line.parts)
        return any(part.state == "cancelled" and part.changed_by for part in parts)

    @property
    def state(self) -> str:
        return state_of(Counter(line.state for line in self.all_lines))

    @property
    def version(self) -> str:
        """Changes whenever one of its parts does, by whatever means."""
        parts = [(line.item_id, line.parts) for line in self.all_lines]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]

    @property
    def source(self) -> Source:
        return Source(self.supplier, self.from_location)

    @property
    def title(self) -> str:
        return "Transfer" if self.from_location else "Purchase order"

    @cached_property
    def total(self) -> Total:
        return Total.of_costs([line.cost for line in self.lines])

    def file_name(self, ending: str) -> str:
        number = re.sub("[^A-Za-z0-9]+", "-", self.po).strip("-")
        return f"{self.source.noun}-{number or self.id}.{ending}"

    @property
    def cautions(self) -> list[str]:
        """For the buyer, before sending it."""
        if self.from_location or not self.open_lines:
            return []
        found = []
        if short := self.total.against(Minimum(self.min_order_value or 0), self.currency):
            found.append(f"The order is {short}.")
        if broken := [line.sku for line in self.lines if line.pack_size and line.packs is None]:
            found.append(f"Not in whole packs: {some_of(broken)}.")
        if guessed := sum(not line.has_terms and line.cost is not None for line in self.lines):
            found.append(
                f"No price was recorded for {count(guessed, 'line')}, so the item's present cost "
                "is shown."
            )
        return found


def state_of(lines: Mapping[str, int]) -> str:
    """That of an order, from how many of its lines are in each state."""
    if lines.get("partly_received") or (lines.get("open") and lines.get("received")):
        return "partly_received"
    return next(
        (state for state in ("open", "closed", "received") if lines.get(state)), "cancelled"
    )
