"""The stock that is expected to expire unsold. It serves no sale, so it is not in the position."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.planning.actions.action import Situation
from planner.planning.arrays import NEVER, Columns, Floats, Ints, tidy, totals
from planner.planning.inputs import Lots
from planner.planning.supply.lead_times import protection_days
from planner.planning.supply.lots import unsold

FAR_OFF_DAYS = 30  # beyond the days to cover


@dataclass(frozen=True)
class Expiring(Columns):
    """The lots that will not sell out. Days are counted from the run's date."""

    item: Ints
    last_day: Ints
    quantity: Floats
    left_out_from: Ints  # the first day on which the position is without it

    def counted_on(self, day: int, items: int) -> Floats:
        """What is still in the position."""
        return totals(self.item, self.quantity * (self.left_out_from > day), items)


def without_expiring(now: Situation, lots: Lots) -> tuple[Situation, Expiring]:
    """A slow item's safety stock counts until its expiry is near: a new one would expire too."""
    item, last_day = lots.item, lots.expiry_date - now.as_of
    if not len(lots):
        return now, Expiring(item, last_day, lots.quantity, last_day)
    items, stock = now.items, now.stock
    sold = _sold_through(now, item, last_day)
    # What is reserved leaves first, unless it has expired.
    sold += np.nan_to_num(items.reserved[item]) * (last_day >= 0)
    quantity = unsold(item, lots.quantity, sold, stock.on_hand[item])
    near = protection_days(now.lead, now.settings)[item] + FAR_OFF_DAYS
    is_safety_stock = sold <= now.levels.reorder_point[item]
    left_out_from = np.where(is_safety_stock, np.ceil(last_day - near), 0).astype(np.int64)
    expiring = Expiring(item, last_day, quantity, left_out_from)[quantity > 0]

    left_out = totals(item, quantity, len(items)) - expiring.counted_on(0, len(items))
    return leaving_out(now, left_out), expiring


def leaving_out(now: Situation, expiring: Floats) -> Situation:
    of_old_codes = now.network.heirs(now.items.role).received(expiring)
    linked_on_hand = tidy(now.stock.linked_on_hand - of_old_codes)
    stock = replace(now.stock, expiring=tidy(expiring), linked_on_hand=linked_on_hand)
    return replace(now, stock=stock)


def describe_expiring(now: Situation, expiring: Expiring) -> dict[str, Any]:
    """The plan's columns."""
    count = len(now.items)
    quantity, first = tidy(totals(expiring.item, expiring.quantity, count)), np.full(count, NEVER)
    np.minimum.at(first, expiring.item, now.as_of + expiring.last_day)
    return {
        "expiring_quantity": quantity,
        "expiring_value": np.where(quantity > 0, tidy(quantity * now.items.unit_cost), np.nan),
        "expiring_later": tidy(expiring.counted_on(0, count)),
        "expires_on": first,
    }


def _sold_through(now: Situation, item: Ints, last_day: Ints) -> Floats:
    """What each of these items can sell up to its day. An old code sells as its successor."""
    count, heirs = len(now.items), now.network.heirs(now.items.role)
    seller, weight = np.arange(count), np.ones(count)
    seller[heirs.item], weight[heirs.item] = heirs.target, heirs.weight
    days, demand = (last_day + 1.0).clip(0), now.demand_with_shops
    sold = demand.over(days, rows=seller[item])
    # A source's shops first sell what they have.
    to_shops = now.routes.to_shops()
    lot, flow = to_shops.from_each(seller[item])
    shop = to_shops.target[flow]
    theirs = np.fmin(np.fmax(now.own_position[shop], 0), demand.over(days[lot], rows=shop))
    in_own_units: Floats = (sold - totals(lot, theirs, len(item))).clip(0) / weight[item]
    return in_own_units
