"""How the items of a chunk depend on each other. An `item` or `target` is a row number in Items."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from planner.planning.arrays import NEVER, Columns, Days, Flags, Floats, Ints, Texts, totals
from planner.planning.periods import each_day

NO_ROW = -1


@dataclass(frozen=True)
class Flows(Columns):
    """One unit of `item` comes to `weight` units of `target`, over any number of links."""

    item: Ints
    target: Ints
    weight: Floats

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    @classmethod
    def one_to_one(cls, item: Ints, target: Ints) -> Self:
        return cls(item, target, np.ones(len(item)))

    def matrix(self, items: int) -> Any:
        """Sparse, with a row for each target."""
        from scipy.sparse import csr_array  # slow to load, and most catalogues have no links

        return csr_array((self.weight, (self.target, self.item)), (items, items))

    def from_each(self, item: Ints) -> tuple[Ints, Ints]:
        """Pairs of a place in `item`, and the number of a flow from that item."""
        order = np.argsort(self.item, kind="stable")
        first, stop = np.searchsorted(self.item[order], [item, item + 1])
        place, flow = each_day(first, stop - 1)
        return place, order[flow]

    def depths(self, items: int) -> Ints:
        """For each item, the most flows that lead to it one after another."""
        depth = np.zeros(items, np.int64)
        while (deeper := depth[self.target] <= depth[self.item]).any():
            np.maximum.at(depth, self.target[deeper], depth[self.item[deeper]] + 1)
        return depth

    def received(self, values: Floats) -> Floats:
        """For each item, what flows into it. `values` has a number or a row for each item."""
        if values.ndim == 1:
            return totals(self.target, self.weight * values[self.item], len(values))
        return np.asarray(self.matrix(len(values)) @ values)

    def added_up(self, values: Floats) -> Floats:
        """Each item's own values, plus what flows into it.

        >>> Flows(np.array([0, 1]), np.array([2, 2]), np.array([1.0, 3])).added_up(np.ones(3))
        array([1., 1., 5.])
        """
        return values + self.received(values) if len(self) else values


@dataclass(frozen=True)
class Network:
    """An item's demand is its own sales, plus those of every item that flows into it.

    Own sales are forecast from a history that holds nothing else. A SKU and those that it replaces
    share one, since the sales move from code to code. An item whose history is a sum, such as a
    hub's, has one more row for its own sales, after the rows of all real items.
    """

    steps: Flows  # each link on its own: to a component, to a successor or to a source
    demand: Flows  # from each item that sells or is forecast, over links of every kind
    parts: Flows  # between SKUs at one location: those of kits, and those of successors
    successors: Flows  # from each replaced SKU to each that comes after it
    source: Ints  # the same SKU at the location that supplies the item's, or NO_ROW
    is_a_sum: Flags
    owner: Ints  # the item that a row of own sales is for. Any other row is its own owner
    sales_row: Ints  # whose history holds the item's own sales, or NO_ROW if it has none
    share: Floats  # the item's own units in each unit of that row
    blend: Flows  # from each code to each history that it is in. The weight is its usual sales
    on_sale: Days  # each item's first and last day in those histories

    @classmethod
    def without_links(cls, items: int) -> Self:
        none, rows, always = Flows.none(), np.arange(items), np.tile([-NEVER, NEVER], (items, 1))
        source, is_a_sum = np.full(items, NO_ROW), np.zeros(items, dtype=bool)
        return cls(
            none, none, none, none, source, is_a_sum, rows, rows, np.ones(items), none, always
        )

    @property
    def sells(self) -> Flags:
        selling: Flags = self.sales_row != NO_ROW
        return selling

    @property
    def is_first_hand(self) -> Flags:
        """The rows that own sales are forecast from."""
        rows: Flags = self.sales_row[self.owner] == np.arange(len(self.owner))
        return rows

    def heirs(self, role: Texts) -> Flows:
        """From each replaced SKU to its last successor."""
        return self.successors[role[self.successors.target] != "replaced"]

    def own_part(self, values: Floats) -> Floats:
        """From a number or a row for each history, to those for each item's own sales."""
        if not (len(self.demand) or len(self.successors) or self.is_a_sum.any()):
            return values
        share = self.share if values.ndim == 1 else self.share[:, None]
        return values[self.sales_row] * share

    def passed_on(self, flags: Flags) -> Flags:
        """The items that have the flag, or any of whose sources."""
        return self.demand.added_up(flags.astype(np.float64)) > 0
