"""Selling items with no stock figure. Nothing is bought for them, so the run says why."""

from dataclasses import dataclass

import numpy as np

from planner.planning.arrays import NEVER, Flags
from planner.planning.inputs import Items
from planner.presenting.words import count
from planner.tally import Tally


@dataclass(frozen=True)
class Uncounted(Tally):
    """Numbers of items."""

    selling: int = 0
    uncounted: int = 0  # of those that sell
    stocked_elsewhere: int = 0  # of the uncounted: the SKU has a figure where it does not sell
    counted: int = 0
    never_sold: int = 0  # of the counted: the SKU has no demand anywhere

    @classmethod
    def among(cls, items: Items, selling: Flags) -> "Uncounted":
        selling = selling & items.planned
        counted, has_sold = items.planned & (items.counted_on < NEVER), items.last_demand < NEVER
        uncounted = selling & ~counted
        elsewhere = uncounted & np.isin(items.sku_id, items.sku_id[counted & ~has_sold])
        never_sold = counted & ~np.isin(items.sku_id, items.sku_id[has_sold])
        flags = (selling, uncounted, elsewhere, counted, never_sold)
        return cls(*(int(each.sum()) for each in flags))

    def warnings(self) -> list[str]:
        if not self.uncounted:
            return []
        items = count(self.uncounted, "selling item")
        return [f"Nothing can be suggested for {items} with no stock figure. {self._cause()}"]

    def _cause(self) -> str:
        if not self.counted:
            return "No stock is known up to the plan's date: import a stock file."
        if 2 * self.stocked_elsewhere >= self.uncounted:
            return (
                "The stock is at other locations than the sales. If those are one place, "
                "import both files with the same location, or with none."
            )
        zeros = "stock report leaves out what is at zero, import it with --replace."
        if 2 * self.uncounted > self.selling and 2 * self.never_sold >= self.uncounted:
            return (
                f"There is stock of {count(self.never_sold, 'item')} with no sales, so the two "
                f"files may spell the SKUs differently. If instead the {zeros}"
            )
        return f"If your {zeros}"
