"""Events as they bear on a chunk's items, whose sales may be made under several codes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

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


@dataclass(frozen=True)
class Events:
    """Every grid is of some items, given as `rows` in order, by consecutive days."""

    schedule: Schedule
    network: Network

    @classmethod
    def of(
        cls, inputs: Inputs, names: tuple[str, ...], sums: Floats, seen: Sequence[Evidence]
    ) -> "Events":
        """`sums` are the catalogue's for each of the names, and `seen` is the chunk's part."""
        network, learned = inputs.network, LearnedFactors(sums)
        if seen:
            sales_row = np.where(network.sells, network.sales_row, network.owner)
            for owner in (inputs.items.sku_id[sales_row], sales_row):
                learned = learned.corrected(Evidence.joined(list(seen)), owner)
        schedule = Schedule.of(inputs.items, inputs.events, names)
        return cls(replace(schedule, learned=learned), network)

    @property
    def spans(self) -> Spans:
        return self.schedule.spans

    def only(self, kept: Flags) -> "Events":
        return replace(self, schedule=self.schedule.only(kept))

    def own_factors(self, rows: Ints, days: Days) -> Floats:
        """Of what each item sells under its own code."""
        return bounded_factors(self._or_a_successors(self.schedule.logs, rows, days))

    def factors(self, rows: Ints, days: Days) -> Floats:
        """Of the sales in each item's history."""
        return self._blended(self.own_factors, rows, days)

    def touch(self, rows: Ints, days: Days) -> Flags:
        """Where any of the sales in an item's history are in an event."""
        return self._blended(self.touch_own_sales, rows, days).astype(bool, copy=False)

    def touch_own_sales(self, rows: Ints, days: Days) -> Flags:
        return self._or_a_successors(self.schedule.touch, rows, days)

    def names(self, rows: Ints, days: Days) -> tuple[Ints, Ints]:
        """As in Schedule, for the rows that hold sales of their own, over all of their codes."""
        network = self.network
        lowest, highest = self.schedule.names(rows, days)
        heirs = network.successors[network.sells[network.successors.item]]
        old = np.unique(heirs.item[np.isin(network.sales_row[heirs.item], rows)])
        place = np.searchsorted(rows, network.sales_row[old])
        their_lowest, their_highest = self.schedule.names(old, days)
        np.minimum.at(lowest, place, their_lowest)
        np.maximum.at(highest, place, their_highest)
        highest[~network.is_first_hand[rows]] = NOT_LEARNED
        return lowest, highest

    def _or_a_successors(
        self, of_codes: Callable[[Ints, Days], NDArray[Any]], rows: Ints, days: Days
    ) -> NDArray[Any]:
        """A replaced SKU's demand is its successor's, so it takes that one's stronger events."""
        grid, successors = of_codes(rows, days), self.network.successors
        pairs = successors[np.isin(successors.item, rows)]
        while len(pairs):  # once for each SKU of the longest chain
            old, first = np.unique(pairs.item, return_index=True)
            place, theirs = np.searchsorted(rows, old), of_codes(pairs.target[first], days)
            grid[place] = np.where(np.abs(theirs) > np.abs(grid[place]), theirs, grid[place])
            pairs = pairs[np.setdiff1d(np.arange(len(pairs)), first)]
        return grid

    def _blended(
        self, of_codes: Callable[[Ints, Days], NDArray[Any]], rows: Ints, days: Days
    ) -> NDArray[Any]:
        """The mean over the codes that were on sale on each day, weighted by their usual sales."""
        network = self.network
        blend = network.blend[np.isin(network.blend.target, rows)]
        if not (len(blend) and len(self.spans)):
            return of_codes(rows, days)
        codes = np.union1d(rows, blend.item)
        grid = of_codes(codes, days)
        first, last = network.on_sale[codes].T
        on_sale = (days >= first[:, None]) & (days <= last[:, None])
        item, target, own = (np.searchsorted(codes, of) for of in (blend.item, blend.target, rows))
        weights = Flows(item, target, blend.weight).matrix(len(codes))[own]
        present = weights @ on_sale
        mean = ratio(weights @ (grid * on_sale), present).round(11)
        return np.where(present > 0, mean, grid[own])


def warn_of_unlearned(events: Events, inputs: Inputs, problems: Problems) -> None:
    schedule, flows, spans = events.schedule, events.network.demand, events.spans
    rows, name = np.arange(len(inputs.items)), texts(len(inputs.items), "")
    unlearned = ~spans.given & ~schedule.learned.knows(spans.name)
    found = schedule.only(unlearned).only_the_first(1).of_items(rows)
    name[found.owner] = inputs.events["name"].to_numpy()[found.event]
    passed_on = flows[name[flows.item] != ""]
    name[passed_on.target] = name[passed_on.item]
    words = "the event {} has no factor, and no past sales to learn one from, so it counts as 1"
    problems.add("event_not_learned", name != "", words, name)


def warn_of_bounds(events: Events, days: Days, problems: Problems) -> None:
    schedule, network = events.schedule, events.network
    rows, bounded = schedule.may_be_out_of_bounds(), np.zeros(len(network.owner), dtype=bool)
    bounded[rows] = is_out_of_bounds(schedule.logs(rows, days)).any(axis=1)
    words = (
        f"events multiply demand by over {MOST_FACTOR:,} or under {1 / MOST_FACTOR} on some days, "
        f"which counts as {MOST_FACTOR:,} or as closed: check their factors"
    )
    problems.add("extreme_events", network.passed_on(bounded), words)
