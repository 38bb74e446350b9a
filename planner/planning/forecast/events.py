"""Events as they bear on a chunk's items, whose sales may be made under several codes.

`Schedule` knows the events of each code. This adds the two things that links bring:

- A replaced SKU sells to its successor's customers, so it has that one's events too.
- A history that is made up of several codes, such as a hub's, has a blend of their events.

Shapes: `rows` are row numbers of items, in rising order, and `days` are consecutive. A grid is
(rows, days), unless a comment says otherwise.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from planner.planning.arrays import Days, Flags, Floats, Ints, ratio, texts
from planner.planning.flows import Flows, Network
from planner.planning.forecast.learned_events import Evidence, LearnedFactors
from planner.planning.forecast.schedule import (
    MOST_FACTOR,
    NOT_LEARNED,
    Schedule,
    Spans,
    bounded_factors,
    is_out_of_bounds,
)
from planner.planning.inputs import Inputs
from planner.planning.problems import Problems

Cell = TypeVar("Cell", np.float64, np.bool_)
OfCodes = Callable[[Ints, Days], NDArray[Cell]]
"""Gives the grid of some rows and days, each row for the sales under its own code."""


@dataclass(frozen=True)
class Events:
    schedule: Schedule
    network: Network

    @classmethod
    def of(
        cls, inputs: Inputs, names: tuple[str, ...], sums: Floats, seen: Sequence[Evidence]
    ) -> "Events":
        """`names` are those of the events whose factors are learned.

        `sums` is (names, 2): what the whole catalogue sold in each, and would have sold without.
        `seen` is the chunk's own part of that, which corrects the factors for its SKUs and items.
        """
        network, learned = inputs.network, LearnedFactors(sums)
        if seen:
            evidence = Evidence.joined(list(seen))
            sales_row = np.where(network.sells, network.sales_row, network.owner)
            by_sku = learned.corrected(evidence, owner=inputs.items.sku_id[sales_row])
            learned = by_sku.corrected(evidence, owner=sales_row)
        schedule = Schedule.of(inputs.items, inputs.events, names)
        return cls(replace(schedule, learned=learned), network)

    @property
    def spans(self) -> Spans:
        return self.schedule.spans

    def only(self, kept: Flags) -> "Events":
        """`kept` has a flag for each of the spans."""
        return replace(self, schedule=self.schedule.only(kept))

    def own_factors(self, rows: Ints, days: Days) -> Floats:
        """A grid of what events multiply the sales under each item's own code by."""
        return bounded_factors(self._with_those_of_successors(self.schedule.logs, rows, days))

    def factors(self, rows: Ints, days: Days) -> Floats:
        """A grid of what events multiply all the sales in each item's history by."""
        return self._blended(self.own_factors, rows, days).astype(np.float64, copy=False)

    def touch_own_sales(self, rows: Ints, days: Days) -> Flags:
        """A grid of whether the sales under each item's own code are in an event."""
        return self._with_those_of_successors(self.schedule.touch, rows, days)

    def touch(self, rows: Ints, days: Days) -> Flags:
        """A grid of whether any of the sales in each item's history are in an event."""
        return self._blended(self.touch_own_sales, rows, days).astype(bool, copy=False)

    def names(self, rows: Ints, days: Days) -> tuple[Ints, Ints]:
        """Two grids: the lowest and the highest name of each day's events, as in Schedule.

        A row has those of all the codes whose sales it holds. A row that is a sum has no name to
        learn from, since its sales are counted where they were made.
        """
        network = self.network
        lowest, highest = self.schedule.names(rows, days)

        replaced = network.successors.item
        is_held_here = network.sells[replaced] & np.isin(network.sales_row[replaced], rows)
        old_codes = np.unique(replaced[is_held_here])
        holder = np.searchsorted(rows, network.sales_row[old_codes])  # a place in `rows`
        old_lowest, old_highest = self.schedule.names(old_codes, days)  # (old codes, days)
        np.minimum.at(lowest, holder, old_lowest)
        np.maximum.at(highest, holder, old_highest)

        highest[~network.is_first_hand[rows]] = NOT_LEARNED
        return lowest, highest

    def _with_those_of_successors(
        self, of_codes: OfCodes[Cell], rows: Ints, days: Days
    ) -> NDArray[Cell]:
        """On each day, a replaced SKU takes the strongest of its own cell and its successors'."""
        grid, successors = of_codes(rows, days), self.network.successors
        pairs = successors[np.isin(successors.item, rows)]
        # Each turn takes one successor of every old code, so the longest chain sets their number.
        while len(pairs):
            old_codes, taken = np.unique(pairs.item, return_index=True)
            place = np.searchsorted(rows, old_codes)
            own, theirs = grid[place], of_codes(pairs.target[taken], days)  # (old codes, days)
            grid[place] = np.where(np.abs(theirs) > np.abs(own), theirs, own)
            pairs = pairs[np.setdiff1d(np.arange(len(pairs)), taken)]
        return grid

    def _blended(self, of_codes: OfCodes[Cell], rows: Ints, days: Days) -> NDArray[Cell] | Floats:
        """The mean over a history's codes that were on sale that day, weighted by usual sales.

        Where none was, or the history is not made up, a row keeps the cell of its own code.
        """
        network = self.network
        blend = network.blend[np.isin(network.blend.target, rows)]
        if not (len(blend) and len(self.spans)):
            return of_codes(rows, days)

        codes = np.union1d(rows, blend.item)
        by_code = of_codes(codes, days)  # (codes, days)
        first_day, last_day = network.on_sale[codes].T
        on_sale = (days >= first_day[:, None]) & (days <= last_day[:, None])  # (codes, days)

        own_code = np.searchsorted(codes, rows)
        among_codes = Flows(
            np.searchsorted(codes, blend.item), np.searchsorted(codes, blend.target), blend.weight
        )
        weights = among_codes.matrix(len(codes))[own_code]  # sparse, (rows, codes)
        weight_on_sale = weights @ on_sale
        mean = ratio(weights @ (by_code * on_sale), weight_on_sale).round(11)
        return np.where(weight_on_sale > 0, mean, by_code[own_code])


def warn_of_unlearned(events: Events, inputs: Inputs, problems: Problems) -> None:
    """Name one such event for each item that has any, and for the items that serve its demand."""
    schedule, flows, spans = events.schedule, events.network.demand, events.spans
    is_unlearned = ~spans.given & ~schedule.learned.knows(spans.name)
    every_row = np.arange(len(inputs.items))
    found = schedule.only(is_unlearned).only_the_first(1).of_items(every_row)

    name = texts(len(inputs.items), "")
    name[found.owner] = inputs.events["name"].to_numpy()[found.event]
    passed_on = flows[name[flows.item] != ""]
    name[passed_on.target] = name[passed_on.item]
    words = "the event {} has no factor, and no past sales to learn one from, so it counts as 1"
    problems.add("event_not_learned", name != "", words, name)


def warn_of_bounds(events: Events, days: Days, problems: Problems) -> None:
    schedule, network = events.schedule, events.network
    suspects = schedule.may_be_out_of_bounds()
    is_bounded = np.zeros(len(network.owner), dtype=bool)
    is_bounded[suspects] = is_out_of_bounds(schedule.logs(suspects, days)).any(axis=1)
    words = (
        f"events multiply demand by over {MOST_FACTOR:,} or under {1 / MOST_FACTOR} on some days, "
        f"which counts as {MOST_FACTOR:,} or as closed: check their factors"
    )
    problems.add("extreme_events", network.passed_on(is_bounded), words)
