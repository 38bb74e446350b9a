"""When demand that is known for a day must be in whose reorder point.

It enters an item's at the last chance to order for that day, and stays until it is gone. A source
must have it by the day on which it enters its shop's, and holds it in its own until then.
"""

from dataclasses import dataclass, field

import numpy as np

from planner.planning.arrays import Floats, Ints
from planner.planning.dated import Dated, Spells
from planner.planning.flows import Flows, Network
from planner.planning.forecast.path import DemandPath
from planner.planning.formulas import whole_days
from planner.planning.inputs import Items
from planner.planning.levels.levels import Claimed
from planner.planning.settings.definitions import ItemSettings
from planner.planning.supply.lead_times import LeadTimes
from planner.planning.terms import Suppliers


@dataclass(frozen=True)
class Claims:
    """Of one kind of dated demand, followed along the links."""

    on_shelves: Dated = field(default_factory=Dated.none)  # where it is sold, and for its parts
    everywhere: Dated = field(default_factory=Dated.none)  # and for the sources of those
    in_own_level: Spells = field(default_factory=Spells.none)  # of those shelves
    in_levels: Spells = field(default_factory=Spells.none)  # and of their sources
    further_up: Spells = field(default_factory=Spells.none)  # for a shop, while a source has it

    def during(self, first: int, last: int, reach: float) -> "Claims":
        """Only what bears on the levels of these days, which look `reach` days ahead."""
        day = self.everywhere.day
        return Claims(
            everywhere=self.everywhere[(first <= day) & (day <= last + reach)],
            in_levels=self.in_levels.during(first, last),
            further_up=self.further_up.during(first, last),
        )


@dataclass(frozen=True)
class Timing:
    """What decides how long before a day an item must be ordered."""

    items: Items
    network: Network
    lead: LeadTimes
    settings: ItemSettings
    suppliers: Suppliers
    as_of: int

    def claims(self, sold: Dated) -> Claims:
        if not len(sold):
            return Claims()
        items = self.items
        on_shelves = Dated.joined([sold, sold.moved(self.network.parts)]).summed()
        rows = on_shelves[~items.passes_on[on_shelves.item]]
        spells = [self._spells(rows, rows.day)]
        everywhere, further_up = [on_shelves], [Spells.none()]
        below = Flows.none()  # from each of `rows` to the shops that it has passed through
        while (is_supplied := items.source_id[rows.item] > 0).any():
            number = np.cumsum(is_supplied) - 1
            below, rows = below[is_supplied[below.item]], rows[is_supplied]
            passed = Flows.one_to_one(np.arange(len(rows)), rows.item)
            below = Flows.joined([Flows.one_to_one(number[below.item], below.target), passed])
            # What a source receives on one day, the next night's run can send on.
            needed_on = spells[-1].first[is_supplied] - 1
            rows = Dated(self.network.source[rows.item], rows.day, rows.quantity)
            spells.append(at_source := self._spells(rows, needed_on))
            everywhere.append(rows)
            theirs = at_source[below.item]
            further_up.append(Spells(below.target, theirs.first, theirs.last, theirs.quantity))
        return Claims(
            on_shelves,
            Dated.joined(everywhere).summed(),
            spells[0],
            Spells.joined(spells),
            Spells.joined(further_up),
        )

    def _spells(self, rows: Dated, needed_on: Ints) -> Spells:
        item = rows.item
        supplier, lead = self.items.bought_from[item], self.lead.avg_lead_time_days[item]
        latest = self.suppliers.latest_order_day(supplier, self.as_of + needed_on, lead)
        between_chances = np.maximum(whole_days(self.settings.review_days[item]), 1)
        return Spells(item, latest - self.as_of - between_chances + 1, needed_on, rows.quantity)


@dataclass(frozen=True)
class Promises:
    """All the demand of a chunk that is known for a day."""

    sold_on_top: Dated = field(default_factory=Dated.none)  # under each item's own code
    on_top: Claims = field(default_factory=Claims)  # what customer orders change in the forecast
    orders: Claims = field(default_factory=Claims)  # all customer orders, ordinary ones too
    peaks: Claims = field(default_factory=Claims)  # of own forecasts, which the path holds already

    @property
    def items(self) -> Ints:
        """Those whose levels they bear on."""
        every = self.on_top.in_levels, self.orders.in_levels, self.peaks.in_levels
        return np.unique(Spells.joined(list(every)).item)

    def during(self, first: int, last: int, reach: float) -> "Promises":
        kinds = (each.during(first, last, reach) for each in (self.on_top, self.orders, self.peaks))
        return Promises(self.sold_on_top, *kinds)

    def claimed(self, day: int, days_to_cover: Floats) -> Claimed:
        count = len(days_to_cover)
        in_the_path = self.peaks.everywhere.within(days_to_cover, after=day)
        return Claimed(
            on_top=self.on_top.in_levels.on(day, count),
            orders=self.orders.in_levels.on(day, count),
            brought_forward=(self.peaks.in_levels.on(day, count) - in_the_path).round(6),
        )

    def without_peaks(self, path: DemandPath) -> DemandPath:
        """They are bought for their day, and not ahead with a batch."""
        peaks = self.peaks.everywhere
        return path.plus(Dated(peaks.item, peaks.day, -peaks.quantity))

    def for_sources(self, day: int, items: int) -> Floats:
        """What each shop's sources are now ordering for it, beyond its forecast."""
        return self.on_top.further_up.on(day, items) + self.peaks.further_up.on(day, items)

    def held_back(self, day: int, items: int) -> Floats:
        """What each item keeps for its own customers, and so does not send to its shops."""
        return self.orders.in_own_level.on(day, items)
