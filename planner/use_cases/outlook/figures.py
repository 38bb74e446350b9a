"""A group's money by month, in which a sum is None if nothing is known of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from planner.db.results.outlook import GroupMonth
from planner.presenting.words import count
from planner.use_cases.outlook.projected_run import is_part_month, month_in_words
from planner.use_cases.planning.plan_gaps import Gaps

MONEY = {
    "purchases": "Purchases",
    "payments": "Payments",
    "sales": "Sales",
    "cost_of_sales": "Sales at cost",
    "stock_value": "Stock value",
}


class Month(NamedTuple):
    month: date
    days: int
    purchases: float | None = 0.0
    payments: float | None = 0.0
    sales: float | None = 0.0
    cost_of_sales: float | None = 0.0
    stock_value: float | None = 0.0
    order_lines: int = 0
    lines_without_cost: int = 0
    items_without_price: int = 0

    @property
    def is_part(self) -> bool:
        return is_part_month(self.month, self.days)

    @property
    def label(self) -> str:
        return month_in_words(self.month, self.days)


@dataclass(frozen=True)
class Group:
    name: str | None
    months: list[Month]
    gaps: Gaps

    @classmethod
    def of(
        cls, name: str | None, stored: Sequence[GroupMonth], days: Mapping[date, int], gaps: Gaps
    ) -> "Group":
        """A group with nothing to show has no stored months."""
        sums = {row.month: [getattr(row, field) for field in Month._fields[2:]] for row in stored}
        months = [Month(month, length, *sums.get(month, ())) for month, length in days.items()]
        return cls(name, list(_without_false_zeros(months, gaps)), gaps)

    @property
    def year(self) -> dict[str, float | None]:
        """The sums of all the months, and the stock at the end of the last."""
        sums = {name: _sum([getattr(month, name) for month in self.months]) for name in MONEY}
        return sums | {"stock_value": self.months[-1].stock_value}

    @property
    def left_out(self) -> list[str]:
        """In sentences."""
        lines = sum(month.lines_without_cost for month in self.months)
        unpriced = max(month.items_without_price for month in self.months)
        uncounted, uncosted, uncosted_on_order = self.gaps
        sentences = {
            f"Purchases and payments leave out {count(lines, 'order line')} with no cost.": lines,
            f"Payments leave out the open orders of {count(uncosted_on_order, 'item')} with no "
            "cost, unless the order has a price.": uncosted_on_order,
            f"Stock value and sales at cost leave out {count(uncosted, 'item')} with no cost.": (
                uncosted
            ),
            f"Sales leave out up to {count(unpriced, 'item')} a month with no selling price.": (
                unpriced
            ),
            f"Nothing is planned for {count(uncounted, 'item')} with no stock figure, so "
            "purchases, payments and stock value are too low.": uncounted,
        }
        return [sentence for sentence, applies in sentences.items() if applies]


def _without_false_zeros(months: list[Month], gaps: Gaps) -> Iterator[Month]:
    """A sum of nothing is a true zero only if nothing is missing from it."""
    is_unplanned = gaps.uncounted and not any(month.order_lines for month in months)
    unknown_bills = gaps.uncosted_on_order
    for month in months:
        unknown_bills += month.lines_without_cost  # which may fall due in any later month
        missing = {
            "purchases": month.lines_without_cost or is_unplanned,
            "payments": unknown_bills or is_unplanned,
            "sales": month.items_without_price,
            "cost_of_sales": gaps.uncosted,
            "stock_value": gaps.uncosted or gaps.uncounted,
        }
        unknown: dict[str, Any] = {
            name: None for name in MONEY if missing[name] and not getattr(month, name)
        }
        yield month._replace(**unknown)


def _sum(amounts: list[float | None]) -> float | None:
    known = round(sum(filter(None, amounts), 0.0), 2)
    return None if not known and None in amounts else known
