"""The doubtful lines of a list: their share of its money, and the step that settles each."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypedDict

import numpy as np
import sqlalchemy as sa

from planner.config import program
from planner.db.buying import checks as stored
from planner.db.buying.alerts import Alert
from planner.db.buying.checks import Doubt
from planner.planning.arrays import Floats
from planner.planning.formulas import order_quantity
from planner.planning.settings.definitions import values_in
from planner.presenting.rows import as_text
from planner.presenting.words import count
from planner.tally import Tally


@dataclass(frozen=True)
class ToCheck(Tally):
    """The doubtful lines of a list, against all of its lines."""

    lines: int = 0
    without_cost: int = 0
    cost: float = 0
    list_cost: float = 0

    @classmethod
    def of(cls, costs: Sequence[Decimal | float | None], doubtful: Sequence[bool]) -> "ToCheck":
        own = [cost for cost, flag in zip(costs, doubtful, strict=True) if flag]
        sums = (float(sum(filter(None, some))) for some in (own, costs))
        return cls(len(own), own.count(None), *sums)

    @property
    def share(self) -> float | None:
        """Of the money, as far as costs are known."""
        is_known = self.list_cost and (not self.lines or self.without_cost < self.lines)
        return self.cost / self.list_cost if is_known else None

    def __str__(self) -> str:
        """
        >>> print(ToCheck.of([30, None, 70], [True, True, False]))
        2 lines to check, with 30% of the money and 1 line of unknown cost
        """
        lines = f"{count(self.lines, 'line')} to check"
        if self.share is None:
            return lines
        share = "under 1%" if 0 < self.share < 0.01 else f"{self.share:.0%}"
        words = f"{lines}, with {share} of the money"
        if self.without_cost:
            words += f" and {count(self.without_cost, 'line')} of unknown cost"
        return words


@dataclass(frozen=True)
class Check:
    """Why one line is doubtful, and what to do. Commands hold no text of a user's."""

    alert_id: int
    kind: str  # one of planning.doubts.KINDS
    reason: str
    day: date | None
    quantity: float
    least_quantity: float
    """The smallest order that lifts the item above its reorder point."""
    answer: str
    """What has been done about it since the run, if anything."""

    @property
    def suggested_quantity(self) -> float:
        less = self.kind == "short_history"
        return min(self.least_quantity, self.quantity) if less else self.quantity

    @property
    def step(self) -> str:
        if self.answer:
            return f"{self.answer} The next run works the quantity out again."
        if self.kind == "one_sale":
            return f"If that sale will not come again, exclude {self.day}."
        if self.kind == "stale_count":
            return "Enter a fresh count."
        if self.suggested_quantity < self.quantity:
            less = f"{self.suggested_quantity:,.15g}"
            return f"Order only {less} for now, or load a forecast of your own."
        return "Confirm the quantity by ordering it, or change it."

    @property
    def command(self) -> str:
        if self.answer:
            return f"{program()} run"
        if self.kind == "one_sale":
            return f"{program()} alerts exclude {self.alert_id} {self.day}"
        if self.kind == "stale_count":
            return f"{program()} alerts count {self.alert_id}"
        quantity = as_text(self.suggested_quantity)
        return f"{program()} alerts order {self.alert_id} --quantity {quantity}"


class CheckFields(TypedDict):
    """A check as files, webhooks and the API have it. All are None for a line without one."""

    check_kind: str | None
    check_reason: str | None
    check_day: date | None
    check_step: str | None
    check_command: str | None


class CheckedAlert(Alert, CheckFields):
    pass


FIELDS = tuple(CheckFields.__annotations__)


def fields_of(check: Check | None) -> CheckFields:
    return CheckFields(
        check_kind=check.kind if check else None,
        check_reason=check.reason if check else None,
        check_day=check.day if check else None,
        check_step=check.step if check else None,
        check_command=check.command if check else None,
    )


def read_checks(
    connection: sa.Connection, run_id: int, item_ids: Sequence[int]
) -> dict[int, Check]:
    """By the item's id, for those of these items that have a doubtful line still to buy."""
    if not (rows := stored.doubts(connection, run_id, item_ids) if item_ids else []):
        return {}
    excluded = _with_their_sale_excluded(connection, run_id, rows)
    return {
        row.item_id: Check(
            row.alert_id,
            row.check_kind,
            row.check_reason,
            row.check_day,
            row.order_quantity,
            least_quantity,
            _answer(row, row.item_id in excluded),
        )
        for row, least_quantity in zip(rows, _least_quantities(rows), strict=True)
    }


def _with_their_sale_excluded(
    connection: sa.Connection, run_id: int, rows: list[Doubt]
) -> set[int]:
    days = {
        row.item_id: row.check_day for row in rows if row.check_kind == "one_sale" and row.check_day
    }
    sales = stored.sales_on(connection, run_id, days) if days else []
    still_counted = {sale.item_id for sale in sales if not sale.is_excluded}
    return {sale.item_id for sale in sales} - still_counted


def _answer(row: Doubt, is_excluded: bool) -> str:
    if is_excluded:
        return "That sale is now excluded."
    is_counted = row.check_kind == "stale_count" and row.counted_since
    return "It has been counted since." if is_counted else ""


def _least_quantities(rows: list[Doubt]) -> list[float]:
    def column(name: str) -> Floats:
        return np.array([getattr(row, name) for row in rows], dtype=float)

    step = np.array([values_in(row.settings)["rounding"] for row in rows], dtype=float)
    short = column("reorder_point") - column("inventory_position") + step
    return [
        *order_quantity(short, column("min_order_quantity"), column("pack_size"), step).tolist()
    ]
