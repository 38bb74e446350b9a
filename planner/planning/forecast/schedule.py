"""The user's events: which items and days they touch, and by what factor.

An event is kept once, with its scope, and each item knows the few scopes that it lies in. So many
events for many items take the room of their sum, and not of their product.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from planner.planning.arrays import Columns, Days, Flags, Floats, Ints, item_days, totals
from planner.planning.forecast.learned_events import LearnedFactors
from planner.planning.inputs import Items
from planner.planning.periods import each_day

SCOPE = ("sku_id", "category_key", "location_id")
NO_SCOPE = NOT_LEARNED = -1
CELLS_AT_ONCE = 1_000_000
MOST_FACTOR = 1000  # of all of a day's events together. Below its inverse, the day counts as closed


@dataclass(frozen=True)
class Spans(Columns):
    """Events, in order of `owner`, name and first day."""

    owner: Ints  # a scope, or an item
    event: Ints  # a row of Inputs.events
    name: Ints  # its place among the names that are learned
    first_day: Days
    last_day: Days
    factor: Floats  # NaN until it is learned
    given: Flags

    def days_among(self, days: Days) -> Ints:
        """How many of these consecutive days each span has."""
        first, last = np.maximum(self.first_day, days[0]), np.minimum(self.last_day, days[-1])
        inside: Ints = np.maximum(last - first + 1, 0)
        return inside

    def cells(self, days: Days) -> tuple[Ints, Ints]:
        """For each span's part of the days: the span, and its cell in a flat grid of owners."""
        first, last = np.maximum(self.first_day, days[0]), np.minimum(self.last_day, days[-1])
        span, day = each_day(first, last)
        return span, (self.owner * len(days) - days[0])[span] + day

    def in_order(self) -> "Spans":
        """A learned event that is listed twice, say also by a category, has each day only once."""
        spans = self[np.lexsort((self.first_day, self.name, self.owner))]
        blank = np.flatnonzero(~spans.given)
        own = spans[blank]
        run = np.cumsum(
            (np.diff(own.owner, prepend=-1) != 0) | (np.diff(own.name, prepend=-1) != 0)
        )
        reached = np.maximum.accumulate(item_days(run, own.last_day))
        overlap = np.roll(reached, 1)[1:] - item_days(run, own.first_day)[1:] + 1
        spans.first_day[blank[1:]] += np.maximum(overlap, 0)
        return spans[spans.first_day <= spans.last_day]


@dataclass(frozen=True)
class Schedule:
    """Each item's own events. Every grid is of some items, given as `rows`, by consecutive days."""

    spans: Spans  # owned by scopes
    scopes: Ints  # items by the kinds of scope that are in use
    learned: LearnedFactors = field(default_factory=LearnedFactors)

    @classmethod
    def of(cls, items: Items, events: pl.DataFrame, learned_names: tuple[str, ...]) -> "Schedule":
        if events.is_empty():
            none = np.zeros(0, np.int64)
            spans = Spans(none, none, none, none, none, np.zeros(0), none > 0)
            return cls(spans, np.zeros((len(items), 0), np.int64))
        numbered = events.select(SCOPE).with_row_index("scope")
        numbered = numbered.with_columns(pl.first("scope").over(SCOPE).cast(pl.Int64))
        scopes = _scopes_of(items, numbered.unique(maintain_order=True))
        place = {name: number for number, name in enumerate(learned_names)}
        name = np.array([place.get(key, NOT_LEARNED) for key in events["key"]], np.int64)
        first, last = events.select("start_date", "end_date").to_numpy().astype(np.int64).T
        scope, factor = numbered["scope"].to_numpy(), events["factor"].to_numpy()
        spans = Spans(scope, np.arange(len(scope)), name, first, last, factor, ~np.isnan(factor))
        return cls(spans[np.isin(scope, scopes) & (factor != 1)].in_order(), scopes)

    def only(self, kept: Flags) -> "Schedule":
        return replace(self, spans=self.spans[kept])

    def only_the_first(self, number: int) -> "Schedule":
        """So many of each scope."""
        order = np.lexsort((self.spans.first_day, self.spans.owner))
        owner, kept = self.spans.owner[order], np.zeros(len(order), dtype=bool)
        kept[order] = np.arange(len(order)) - np.searchsorted(owner, owner) < number
        return self.only(kept)

    def of_items(self, rows: Ints) -> Spans:
        """A span for each event and item, so only for few. Its owner is a place in `rows`."""
        scopes = self.scopes[rows].ravel()
        first, stop = np.searchsorted(self.spans.owner, [scopes, scopes + 1])
        cell, span = each_day(first, stop - 1)
        spans = replace(self.spans[span], owner=cell // max(self.scopes.shape[1], 1)).in_order()
        blank = ~spans.given
        spans.factor[blank] = self.learned.of(rows[spans.owner[blank]], spans.name[blank])
        return spans

    def touch(self, rows: Ints, days: Days) -> Flags:
        return self._gathered(
            np.logical_or, np.ones(len(self.spans), dtype=bool), False, rows, days
        )

    def names(self, rows: Ints, days: Days) -> tuple[Ints, Ints]:
        """The lowest and the highest name of each day. On a day with none, the first is higher."""
        name, beyond = self.spans.name.astype(np.int32), np.iinfo(np.int32).max
        lowest = self._gathered(np.minimum, name, beyond, rows, days)
        return lowest, self._gathered(np.maximum, name, NOT_LEARNED, rows, days)

    def logs(self, rows: Ints, days: Days) -> Floats:
        """The logarithm of each day's factor. Events that overlap multiply."""
        given = self.only(self.spans.given)
        with np.errstate(divide="ignore"):
            grid = given._gathered(np.add, np.log(given.spans.factor), 0, rows, days)
        learned = ~self.spans.given & self.learned.knows(self.spans.name)
        blank = self.only(learned & (self.spans.days_among(days) > 0))
        if len(blank.spans):
            cells = totals(blank.spans.owner, blank.spans.days_among(days), self._scope_count)
            for block in _blocks(cells[self.scopes[rows]].sum(axis=1)):
                own = blank.of_items(rows[block])
                span, cell = own.cells(days)
                np.add.at(grid[block].reshape(-1), cell, np.log(own.factor)[span])
        return grid

    def may_be_out_of_bounds(self) -> Ints:
        """The rows that would be if all of their events fell on one day."""
        spans = self.spans[self.spans.factor > 0]
        by_scope = totals(spans.owner, np.abs(np.log(spans.factor)), self._scope_count)
        return np.flatnonzero(is_out_of_bounds(by_scope[self.scopes].sum(axis=1)))

    @property
    def _scope_count(self) -> int:
        """With a spare one at the end, which is what NO_SCOPE finds."""
        return int(self.scopes.max(initial=0)) + 2

    def _gathered(
        self, how: np.ufunc, values: NDArray[Any], start: Any, rows: Ints, days: Days
    ) -> NDArray[Any]:
        """Combine the values of each day's spans: within each scope, and then over an item's."""
        used, place = np.unique(self.scopes[rows], return_inverse=True)
        kept = np.isin(self.spans.owner, used)
        spans, values = self.spans[kept], values[kept]
        spans = replace(spans, owner=np.searchsorted(used, spans.owner))
        by_scope = np.full((len(used), len(days)), start, values.dtype)
        for block in _blocks(spans.days_among(days)):
            span, cell = spans[block].cells(days)
            how.at(by_scope.reshape(-1), cell, values[block][span])
        grid = np.full((len(rows), len(days)), start, values.dtype)
        for of_one_kind in place.T:
            how(grid, by_scope[of_one_kind], out=grid)
        return grid


def is_out_of_bounds(logs: Floats) -> Flags:
    beyond: Flags = np.isfinite(logs) & (np.abs(logs) > np.log(MOST_FACTOR) + 1e-9)
    return beyond


def bounded_factors(logs: Floats) -> Floats:
    """
    >>> bounded_factors(np.array([0, np.log(3), 900, -900]))
    array([   1.,    3., 1000.,    0.])
    """
    factors, touched = np.ones(logs.shape), logs != 0
    own = np.exp(np.minimum(logs[touched], np.log(MOST_FACTOR))).round(11)
    factors[touched] = np.where(own < 1 / MOST_FACTOR, 0, own)
    return factors


def _scopes_of(items: Items, scopes: pl.DataFrame) -> Ints:
    """A column for each way in which events name their items: by SKU, by location, by both..."""
    codes = pl.DataFrame(
        {name: getattr(items, name).tolist() for name in SCOPE},
        {name: scopes.schema[name] for name in SCOPE},
    )
    kinds = dict(iter(scopes.group_by(pl.col(SCOPE).is_not_null().name.suffix("_is_named"))))
    columns = []
    for named in sorted(kinds):
        if on := [name for name, is_named in zip(SCOPE, named, strict=True) if is_named]:
            found = codes.join(kinds[named], on, "left", maintain_order="left")["scope"]
            columns.append(found.fill_null(NO_SCOPE).to_numpy())
        else:
            columns.append(np.full(len(items), kinds[named]["scope"].item()))
    return np.column_stack(columns)


def _blocks(cells: NDArray[Any]) -> Iterator[slice]:
    """Runs of things that have about CELLS_AT_ONCE between them."""
    starts = np.flatnonzero(np.diff(np.cumsum(cells) // CELLS_AT_ONCE, prepend=-1))
    return map(slice, starts, [*starts[1:], len(cells)])
