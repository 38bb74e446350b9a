"""Quantities that fall on single days, or hold for a spell. Day 0 is the run's own date."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from planner.planning.arrays import Columns, Floats, Ints, item_days, totals
from planner.planning.flows import Flows


@dataclass(frozen=True)
class Dated(Columns):
    item: Ints
    day: Ints
    quantity: Floats

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    def summed(self) -> "Dated":
        """One row for each item and day that has any, in that order."""
        keys = item_days(self.item, self.day)
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        rows = replace(self[first], quantity=totals(group, self.quantity, len(first)).round(9))
        return rows[rows.quantity != 0]

    def from_today(self) -> "Dated":
        """What is overdue is due today."""
        return replace(self, day=self.day.clip(0))

    def moved(self, flows: Flows) -> "Dated":
        """What the rows come to for the items that they flow into."""
        row, flow = flows.from_each(self.item)
        return Dated(flows.target[flow], self.day[row], self.quantity[row] * flows.weight[flow])

    def within(self, days: Floats, after: int = 0) -> Floats:
        """Each item's sum over so many days of its own. A part of a day has that part of a row."""
        share = np.clip(after + days[self.item] - self.day, 0, 1) * (self.day >= after)
        return totals(self.item, self.quantity * share, len(days))


@dataclass(frozen=True)
class Spells(Columns):
    """Each quantity counts for its item from the first day to the last."""

    item: Ints
    first: Ints
    last: Ints
    quantity: Floats

    @classmethod
    def none(cls) -> Self:
        return cls(*np.zeros((3, 0), np.int64), np.zeros(0))  # type: ignore[call-arg]

    def during(self, first: int, last: int) -> Self:
        return self[(self.first <= last) & (first <= self.last)]

    def on(self, day: int, items: int) -> Floats:
        if not len(self):
            return np.zeros(items)
        holds = (self.first <= day) & (day <= self.last)
        return totals(self.item, self.quantity * holds, items).round(9)
