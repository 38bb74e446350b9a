"""The start and the end of a SKU's life: whose sales it borrows, and its last day of sale."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints
from planner.planning.flows import NO_ROW, Network
from planner.planning.forecast.path import FURTHEST_SHAPED
from planner.planning.inputs import Items


@dataclass(frozen=True)
class Lives:
    # Of the items that are planned like another.
    borrowers: Ints
    history: Ints  # the row that the other's sales are forecast from
    share: Floats  # of its forecast that is still borrowed
    factor: Floats
    # Of every item.
    first_day: Days
    last_day: Days  # NEVER if no end is in sight

    @classmethod
    def of(cls, items: Items, network: Network, as_of: int) -> "Lives":
        rows = np.flatnonzero((items.borrowed_share > 0) & (network.owner == np.arange(len(items))))
        history = network.sales_row[items.row_of(items.like_id[rows])]
        rows, history = rows[history != NO_ROW], history[history != NO_ROW]
        first_day = np.zeros(len(items), np.int64)
        first_day[rows] = np.where(items.active_from < NEVER, items.active_from, 0)[rows]
        # What sells under an old code goes on for as long as its last successor does.
        last_day, heirs = items.active_until.copy(), network.heirs(items.role)
        last_day[heirs.item] = last_day[heirs.target]
        last_day[last_day >= as_of + FURTHEST_SHAPED] = NEVER
        shares, factors = items.borrowed_share[rows], items.like_factor[rows]
        return cls(rows, history, shares, factors, first_day, last_day)

    @property
    def ends(self) -> Flags:
        ending: Flags = self.last_day < NEVER
        return ending

    def shapes_days(self, as_of: int) -> bool:
        return bool(self.ends.any() or (self.first_day > as_of).any())

    def with_borrowed(self, own: Floats, of_histories: Floats) -> Floats:
        """Both have a number or a row for each item."""
        if not len(self.borrowers):
            return own
        share, factor = self.share, self.factor
        if own.ndim > 1:
            share, factor = share[:, None], factor[:, None]
        blended, borrowed = own.copy(), factor * of_histories[self.history]
        blended[self.borrowers] = (1 - share) * own[self.borrowers] + share * borrowed
        return blended

    def end_sales(self, daily: Floats, days: Days) -> None:
        """Take a grid's sales off the days after each item's last."""
        rows = np.flatnonzero(self.ends)
        daily[rows] *= days <= self.last_day[rows, None]

    def start_sales(self, daily: Floats, days: Days) -> None:
        rows = self.borrowers
        daily[rows] *= days >= self.first_day[rows, None]
