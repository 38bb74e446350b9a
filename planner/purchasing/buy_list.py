"""What to order from whom, and what it will cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from planner.alerts.checks import FIELDS, Check, ToCheck, fields_of
from planner.alerts.digest import outlook
from planner.db.buying.to_do import (
    ListedLine,
    ToDo,
)
from planner.db.catalogue.currencies import Minimum
from planner.presenting.rows import Rows, in_order
from planner.presenting.words import count, figure, in_packs, money, whole_packs
from planner.tally import Tally

CENT = Decimal("0.01")
TO_THE_CENT = Context(prec=320, rounding=ROUND_HALF_UP)  # of any number that a float can hold
NO_SUPPLIER = "No supplier"
COLUMNS = """
    supplier sku name location order_quantity unit_cost cost stockout_date reason warnings alert_id
    state supplier_total list_total action order_packs purchase_unit supplier_sku order_on
    faster_supplier extra_cost spare_elsewhere
""".split()
COLUMNS += FIELDS


@dataclass(frozen=True)
class Line:
    supplier: str | None
    sku: str
    name: str | None
    location: str
    order_quantity: float
    unit_cost: float | None
    cost: Decimal | None
    stockout_date: date | None
    reason: str
    warnings: str | None
    alert_id: int | None  # None for a top-up
    state: str
    action: str
    order_packs: int | None
    purchase_unit: str | None
    supplier_sku: str | None
    order_on: date | None
    faster_supplier: str | None
    extra_cost: float | None
    item_id: int
    pack_size: float | None
    on_hand: float
    on_order: float
    position: float
    reorder_point: float
    spare_elsewhere: float | None
    check: Check | None

    @property
    def fields(self) -> dict[str, object]:
        own = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return {**own, **fields_of(self.check)}

    @property
    def in_packs(self) -> str:
        return in_packs(self.order_quantity, self.pack_size, self.purchase_unit)


@dataclass(frozen=True)
class Total(Tally):
    """A sum that never passes for complete when a cost is missing."""

    cost: Decimal = Decimal("0.00")
    lines: int = 0
    without_cost: int = 0

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Total":
        return cls.of_costs([line.cost for line in lines])

    @classmethod
    def of_costs(cls, costs: Sequence[Decimal | None]) -> "Total":
        known = [cost for cost in costs if cost is not None]
        return cls(sum(known, cls.cost), len(costs), len(costs) - len(known))

    @property
    def known_cost(self) -> Decimal | None:
        return self.cost if self.without_cost < self.lines else None

    @property
    def caveat(self) -> str:
        if not self.without_cost:
            return ""
        return f"without {count(self.without_cost, 'item')} of unknown cost"

    def in_words(self, currency: str) -> str:
        if self.known_cost is None:
            return f"{count(self.lines, 'item')}, cost unknown"
        return (
            f"{count(self.lines, 'item')}, cost {money(self.cost, currency)} {self.caveat}".strip()
        )

    def against(self, minimum: Minimum | None, currency: str) -> str:
        """What to say of an order that is below its supplier's minimum value, in its currency."""
        if not (minimum and minimum.rate and self.lines):
            return ""
        short = Decimal(str(minimum.value)) - self.cost / Decimal(str(minimum.rate))
        if short < CENT / 2:
            return ""
        doubt = "up to " if self.without_cost else ""
        currency = minimum.currency or currency
        return (
            f"{doubt}{money(short, currency)} short of the minimum order of "
            f"{money(minimum.value, currency)}"
        )


class Cut(NamedTuple):
    supplier: str | None
    sku: str
    location: str
    planned: float
    bought: float
    risk: float
    """The margin that is expected to be lost for it."""


@dataclass(frozen=True)
class Budget:
    amount: float
    cuts: list[Cut]
    """The greatest risk first."""

    def rows(self) -> Rows:
        return Rows(Cut._fields, self.cuts)


@dataclass(frozen=True)
class BuyList:
    as_of: date
    lines: list[Line]
    """Those that can be ordered today first, then those to check, and then the most urgent."""
    notes: list[str]
    """What to know before ordering."""
    uncounted: int
    """The selling items that cannot be on it, for want of a stock figure."""
    minimums: Mapping[str | None, Minimum]
    """The least value of an order, by supplier."""
    currency: str
    budget: Budget | None = None

    @property
    def total(self) -> Total:
        return Total.of(self.lines)

    @property
    def to_check(self) -> ToCheck:
        lines = self.lines
        return ToCheck.of([line.cost for line in lines], [bool(line.check) for line in lines])

    @property
    def doubtful(self) -> list[Line]:
        """The dearest first."""
        lines = (line for line in self.lines if line.check)
        return sorted(lines, key=lambda line: -(line.cost or 0))

    @property
    def all_notes(self) -> list[str]:
        """For a form of the list that has no place of its own for the lines to check."""
        if not self.to_check.lines:
            return self.notes
        return [*self.notes, f"The list has {self.to_check}."]

    def by_supplier(self) -> dict[str | None, list[Line]]:
        groups: dict[str | None, list[Line]] = {}
        for line in self.lines:
            groups.setdefault(line.supplier, []).append(line)
        return groups

    def remarks_on(self, supplier: str | None, lines: Sequence[Line]) -> list[str]:
        day = order_day_in_words(lines[0].order_on, self.as_of)
        return [
            *filter(
                None, (day, Total.of(lines).against(self.minimums.get(supplier), self.currency))
            )
        ]

    def rows(self, first: Sequence[str] = ()) -> Rows:
        """Totals are columns here: a row of them would be read as one more thing to order.

        `first` are fields of a line to begin with, which need not be among the usual columns.
        """
        records, whole = [], self.total.known_cost
        for lines in self.by_supplier().values():
            totals = {"supplier_total": Total.of(lines).known_cost, "list_total": whole}
            records += [line.fields | totals for line in lines]
        return Rows.of(in_order([*COLUMNS, *first], first), records)


def order_day_in_words(order_on: date | None, as_of: date) -> str:
    if not order_on:
        return ""
    return "order today" if order_on == as_of else f"order on {order_on:%a} {order_on}"


def line_for(row: ListedLine, check: Check | None, currency: str) -> Line:
    quantity = row["order_quantity"]
    return Line(
        supplier=row["supplier"],
        sku=row["sku"],
        name=row["name"],
        location=row["location"],
        order_quantity=quantity,
        unit_cost=row["unit_cost"],
        cost=line_cost(quantity, row["unit_cost"]),
        stockout_date=row["stockout_date"],
        reason=_reason(row, currency),
        warnings=row["warnings"],
        alert_id=row["alert_id"],
        state=row["state"],
        action=row["action"],
        order_packs=whole_packs(quantity, row["pack_size"]),
        purchase_unit=row["purchase_unit"],
        supplier_sku=row["supplier_sku"],
        order_on=row["order_on"],
        faster_supplier=row["faster_supplier"],
        extra_cost=row["extra_cost"],
        item_id=row["item_id"],
        pack_size=row["pack_size"],
        on_hand=row["on_hand"],
        on_order=on_order_of(row),
        position=row["inventory_position"],
        reorder_point=row["reorder_point"],
        spare_elsewhere=row["spare_elsewhere"],
        check=check,
    )


def faster_in_words(row: ToDo, currency: str) -> str:
    if not row["faster_supplier"]:
        return ""
    extra = row["extra_cost"]
    cost = (
        ""
        if extra is None
        else f" for {money(abs(extra), currency)} {'less' if extra < 0 else 'more'}"
    )
    return f"{row['faster_supplier']} would be in time{cost}"


def spare_in_words(row: ToDo) -> str:
    return (
        f"{figure(row['spare_elsewhere'])} spare at other locations"
        if row["spare_elsewhere"]
        else ""
    )


def on_order_of(row: ToDo) -> float:
    """Taken from the position, which follows a recorded order at once."""
    free = row["on_hand"] - row["expiring"] - (row["reserved"] or 0)
    linked = (row["linked_position"] or 0) + (row["downstream_position"] or 0)
    return round(row["inventory_position"] - free - linked, 6)


def linked_in_words(row: ToDo) -> str:
    """What else counts in its position, or in its reorder point."""
    facts = []
    if expiring := row["expiring"]:
        facts.append(f"{figure(expiring)} will expire")
    if promised := row["promised"]:
        facts.append(f"{figure(promised)} promised to customers")
    if linked := row["linked_position"]:
        facts.append(f"{figure(linked)} in kits or under replaced codes")
    if in_shops := row["downstream_position"]:
        words = "its shops lack {}" if in_shops < 0 else "its shops have {} to spare"
        facts.append(words.format(figure(abs(in_shops))))
    return ", ".join(facts)


def line_cost(quantity: float, unit_cost: float | None) -> Decimal | None:
    """In decimals, as an invoice has it, so that the lines add up to their total."""
    if unit_cost is None:
        return None
    return (Decimal(str(quantity)) * Decimal(str(unit_cost))).quantize(CENT, context=TO_THE_CENT)


def _reason(alert: ListedLine, currency: str) -> str:
    facts = [outlook(alert["on_hand"], alert["stockout_date"])]
    if reserved := alert["reserved"]:
        facts.append(f"{figure(reserved)} reserved")
    if on_order := on_order_of(alert):
        facts.append(f"{figure(on_order)} on order")
    if linked := linked_in_words(alert):
        facts.append(linked)
    parts = (
        "to reach the minimum order" if alert["action"] == "top_up" else "",
        ", ".join(facts),
        f"reorder point {figure(alert['reorder_point'])}",
        faster_in_words(alert, currency),
        spare_in_words(alert),
    )
    return "; ".join(filter(None, parts))
