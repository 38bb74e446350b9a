"""A blank factor is learned from past events of its name: the catalogue's, a SKU's, an item's."""

from dataclasses import dataclass, field

import numpy as np

from planner.planning.arrays import Columns, Flags, Floats, Ints, ratio, totals

DOUBT = 30  # sales that count as unchanged, against what was seen


@dataclass(frozen=True)
class Evidence(Columns):
    """One row for each item and name that has any. The sales are weighted."""

    item: Ints
    name: Ints
    sold: Floats
    usual: Floats  # what would have sold without the events

    def by_name(self, names: int) -> Floats:
        return np.column_stack([totals(self.name, each, names) for each in (self.sold, self.usual)])


@dataclass(frozen=True)
class _Corrections:
    """For the pairs of an owner and a name that have evidence."""

    owner: Ints  # of each item
    pairs: Ints
    factors: Floats

    def of(self, item: Ints, name: Ints) -> Floats:
        wanted = self.owner[item] << 32 | name
        place = np.searchsorted(self.pairs, wanted)
        found = np.append(self.pairs, -1)[place] == wanted
        return np.where(found, np.append(self.factors, 1)[place], 1)


@dataclass(frozen=True)
class LearnedFactors:
    sums: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # the catalogue's, by name
    corrections: tuple[_Corrections, ...] = ()

    def corrected(self, seen: Evidence, owner: Ints) -> "LearnedFactors":
        """By what was seen of the items that have one owner."""
        pairs, pair = np.unique(owner[seen.item] << 32 | seen.name, return_inverse=True)
        expected = seen.usual * self.of(seen.item, seen.name)
        factors = _correction(*(totals(pair, each, len(pairs)) for each in (seen.sold, expected)))
        return LearnedFactors(self.sums, (*self.corrections, _Corrections(owner, pairs, factors)))

    def knows(self, name: Ints) -> Flags:
        return np.isin(name, np.flatnonzero(self.sums[:, 1]))

    def of(self, item: Ints, name: Ints) -> Floats:
        factor = _correction(*self.sums[name].T)
        for correction in self.corrections:
            factor = factor * correction.of(item, name)
        return factor


def _correction(sold: Floats, expected: Floats) -> Floats:
    return ratio(np.maximum(sold, 0) + DOUBT, expected + DOUBT)
