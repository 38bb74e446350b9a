"""The parts of one order line, and what a buyer can do to them. Nothing here is stored.

Each function takes a line's parts and gives them as they are afterwards. Units only pass from one
part to another, except where the quantity is changed or more arrives than was ordered.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Literal

State = Literal["open", "received", "closed", "cancelled", "surplus"]

SMALLEST, LARGEST = 1e-6, 1e12  # quantities that can be stored


@dataclass(frozen=True)
class Part:
    """A row of the view order_parts, which explains the fields."""

    state: State
    quantity: float
    order_date: date
    due_date: date | None = None
    receipt_date: date | None = None
    shipped: bool = True
    ship_date: date | None = None
    from_alert: bool = False
    counted_before: float | None = None
    changed_by: str | None = None
    changed_at: datetime | None = None
    id: int | None = None
    """None until it is stored."""
    is_settled: bool = False

    def changed(self, **values: Any) -> "Part":
        return replace(self, id=None, **values)

    @property
    def was_received_here(self) -> bool:
        """Entered by a buyer, and in no file so far."""
        return self.receipt_date is not None and self.changed_by is not None


Parts = Sequence[Part]


def total(parts: Parts, *states: State) -> float:
    return round(sum(part.quantity for part in parts if part.state in states), 9)


def received(parts: Parts, quantity: float, day: date, counted_before: float | None) -> Parts:
    """The parts that are due first come first. What is beyond them all is a surplus."""
    kept, taken = _take(parts, "open", quantity)
    beyond = round(quantity - total(taken, "open"), 9)
    if beyond >= SMALLEST:
        like = taken[-1] if taken else _latest(parts)
        kept.append(_like(like, "surplus", beyond))
        taken.append(_like(like, "open", beyond))
    receipt = {"state": "received", "receipt_date": day, "counted_before": counted_before}
    return [*kept, *(part.changed(**receipt) for part in _merged(taken))]


def taken_back(parts: Parts, receipt_ids: Collection[int | None]) -> Parts:
    """Without those receipts. They first make up any surplus, and the rest is open again."""
    wrong = [part for part in parts if part.was_received_here and part.id in receipt_ids]
    others = [part for part in parts if part not in wrong]
    kept, surplus = _take(others, "surplus", total(wrong, "received"))
    again = [_like(part, "open", part.quantity) for part in wrong]
    again, _ = _take(again, "open", total(surplus, "surplus"), latest_first=True)
    return _merged([*kept, *again])


def resized(parts: Parts, quantity: float) -> Parts:
    """So much in all, with what has been received, which it must not be below."""
    parts = [part for part in parts if part.state != "surplus"]
    growth = round(quantity - total(parts, "received", "open", "closed"), 9)
    if growth < 0:
        kept, cut = _take(parts, "open", -growth, latest_first=True)
        return _take(kept, "closed", -growth - total(cut, "open"), latest_first=True)[0]
    if growth < SMALLEST:
        return parts
    like = _latest([part for part in parts if part.state == "open"] or parts)
    kept, _ = _take(parts, "cancelled", growth)
    return _merged([*kept, _like(like, "open", growth)])


def rescheduled(parts: Parts, due_date: date) -> Parts:
    return _each(parts, "open", due_date=due_date)


def cancelled(parts: Parts) -> Parts:
    return _each(parts, "open", state="cancelled")


def reopened(parts: Parts) -> Parts:
    return _each(parts, "cancelled", state="open")


def shipped(parts: Parts, day: date) -> Parts:
    gone = {"shipped": True, "ship_date": day}
    return [
        part if part.state != "open" or part.shipped else part.changed(**gone) for part in parts
    ]


def not_shipped(parts: Parts) -> Parts:
    return _each(parts, "open", shipped=False, ship_date=None)


def _each(parts: Parts, of_state: State, /, **values: Any) -> Parts:
    def is_to_change(part: Part) -> bool:
        return part.state == of_state and part != replace(part, **values)

    return _merged([part.changed(**values) if is_to_change(part) else part for part in parts])


def _take(
    parts: Parts, state: State, quantity: float, *, latest_first: bool = False
) -> tuple[list[Part], list[Part]]:
    """What is left, and what was taken: up to so many units from the parts in that state."""
    kept, taken = [part for part in parts if part.state != state], []
    own = (part for part in parts if part.state == state)
    for part in sorted(own, key=_turn, reverse=latest_first):
        rest = round(part.quantity - quantity, 9)
        if quantity < SMALLEST:
            kept.append(part)
        elif rest < SMALLEST:
            taken.append(part)
        else:
            taken.append(part.changed(quantity=round(quantity, 9)))
            kept.append(part.changed(quantity=rest))
        quantity -= part.quantity
    return kept, taken


def _turn(part: Part) -> tuple[bool, date, date]:
    return not part.shipped, part.due_date or part.order_date, part.order_date


def _latest(parts: Parts) -> Part:
    return max(parts, key=_turn)


def _like(part: Part, state: State, quantity: float) -> Part:
    """A new part, of the same lot as another."""
    return part.changed(state=state, quantity=quantity, receipt_date=None, counted_before=None)


def _merged(parts: Parts) -> list[Part]:
    """Open parts that differ in nothing but their quantity become one."""
    lots: dict[object, Part] = {}
    for part in (part for part in parts if part.state == "open"):
        lot = part.order_date, part.due_date, part.shipped, part.ship_date
        if first := lots.get(lot):
            part = first.changed(quantity=round(first.quantity + part.quantity, 9))
        lots[lot] = part
    return [*(part for part in parts if part.state != "open"), *lots.values()]
