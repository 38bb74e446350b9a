"""The demand that a replay meets. Each sale falls on one shelf, however its item is linked."""

from dataclasses import dataclass

import numpy as np

from planner.lazy import cached_property
from planner.planning.arrays import Days, Flags, Floats
from planner.planning.flows import Flows
from planner.planning.history.daily import History, on_one_calendar
from planner.planning.history.feeds import Feeds, history_starts, window_ends
from planner.planning.inputs import Inputs
from planner.planning.network.graphs import all_paths
from planner.planning.network.linking import link


@dataclass(frozen=True)
class Sales:
    """Grids are items by days of the replay."""

    inputs: Inputs  # linked
    history: History  # as plans see it, where a hub has the demand of its shops too
    asked: Floats  # of each shelf by customers: for its SKU, its kits and the SKUs that it replaces
    shops: Flows  # from each supplied item to every source above it

    @classmethod
    def of(cls, unlinked: Inputs, feeds: Feeds, days: Days) -> "Sales":
        inputs = link(unlinked)
        items, history = inputs.items, _on_these_days(inputs, feeds, days)
        asked = history.quantity
        if inputs.linked:
            own = np.zeros(asked.shape)
            own[: len(unlinked.items)] = _on_these_days(unlinked, feeds, days).quantity
            flows = inputs.network.demand
            here = items.location_id[flows.item] == items.location_id[flows.target]
            asked = flows[here & ~items.passes_on[flows.target]].added_up(own)
        shops = np.flatnonzero(items.is_shop)
        routes = Flows(shops, items.row_of(items.source_id[shops]), np.ones(len(shops)))
        return cls(inputs, history, asked, all_paths(routes, len(items)))

    @property
    def days(self) -> int:
        return self.history.width

    @cached_property
    def has_customers(self) -> Flags:
        """All but the hubs that only supply others."""
        selling: Flags = ~self.inputs.items.is_source | self.asked.any(axis=1)
        return selling

    def with_shops(self, values: Floats) -> Floats:
        """Each item's row, plus those of all the locations below it."""
        return self.shops.added_up(values)


def _on_these_days(inputs: Inputs, feeds: Feeds, days: Days) -> History:
    end = window_ends(inputs.items, feeds, int(days[-1]) + 1)
    return on_one_calendar(inputs, history_starts(inputs, feeds), end, days)
