"""What each source sends: kits first, then the codes that an item replaces, then its own."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from planner.planning.actions.hubs import share_out
from planner.planning.arrays import Flags, Floats, tidy
from planner.planning.flows import NO_ROW, Flows
from planner.planning.forecast.path import FURTHEST_SHAPED, DemandPath
from planner.planning.formulas import round_up

if TYPE_CHECKING:
    from planner.planning.actions.action import Situation


@dataclass(frozen=True)
class Sent:
    """To each item, in its own units."""

    own_code: Floats
    other_codes: Floats


def send(now: "Situation") -> Sent:
    items, parts = now.items, now.network.parts
    spoken_for = items.reserved + now.stock.expiring + now.held_back
    free, sent = np.fmax(tidy(now.stock.on_hand - spoken_for), 0), np.zeros(len(items))
    wanted = np.where(items.is_shop & now.is_due, now.purchase.quantity, 0)
    if not wanted.any():
        return Sent(sent, sent)

    lacking, held = _kits_lacking(now, wanted > 0)
    while (waiting := lacking > 0).any():  # once for each level of kits, from the outermost
        outermost = waiting & (parts.received(waiting.astype(np.float64)) == 0)
        kits = _send_codes(now, free, lacking * outermost, held)
        sent += kits
        lacking = tidy(lacking - parts.received(kits)) * ~outermost

    in_kits = parts.received(sent) * (wanted > 0)
    sent += _send_codes(now, free, (wanted - in_kits).clip(0), now.position + in_kits)
    return Sent(tidy(sent), tidy(parts.received(sent) * ~items.passes_on))


def _kits_lacking(now: "Situation", is_due: Flags) -> tuple[Floats, Floats]:
    """The kits that a location will sell while the transfer of a part lasts, and those it has."""
    items, stock, pairs = now.items, now.stock, now.network.parts
    pairs = pairs[(items.role[pairs.item] == "kit") & is_due[pairs.target]]
    held = stock.passed_on(items.reserved) + stock.on_order + stock.linked_on_order
    asked = np.zeros(len(items))
    if len(pairs):
        days = now.demand.days_to_sell(now.levels.order_up_to + now.covered_by_kits)
        days = np.nan_to_num(days, nan=FURTHEST_SHAPED)[pairs.target]
        np.maximum.at(asked, pairs.item, now.demand_with_shops.over(days, rows=pairs.item))
    with_outer_kits = now.network.parts.added_up(held * (items.role == "kit"))
    return tidy(asked - with_outer_kits) * (asked > 0), with_outer_kits


def _send_codes(now: "Situation", free: Floats, wanted: Floats, position: Floats) -> Floats:
    """Send what these items want, under each of their codes in turn."""
    items, source, successors = now.items, now.network.source, now.network.successors
    rows = np.flatnonzero(wanted > 0)
    codes = Flows.joined([successors[wanted[successors.target] > 0], Flows.one_to_one(rows, rows)])
    codes = codes[(source[codes.item] != NO_ROW) & (free[source[codes.item]] > 0)]
    # The oldest code is the one that the fewest others lead to. The keys settle ties.
    age = np.bincount(successors.target, minlength=len(items))[codes.item]
    codes = codes[np.lexsort((items.key[codes.item], age))]
    sent = np.zeros(len(items))
    while len(codes):
        is_next = np.zeros(len(codes), dtype=bool)
        is_next[np.unique(codes.target, return_index=True)[1]] = True
        turn, codes = codes[is_next], codes[~is_next]
        sent[turn.item] = _shared_out(now, free, turn, wanted, position)
        free = tidy(free - np.bincount(source[turn.item], sent[turn.item], len(items)))
        received = turn.received(sent)
        wanted, position = tidy(wanted - received).clip(0), position + received
    return sent


def _shared_out(
    now: "Situation", free: Floats, codes: Flows, wanted: Floats, position: Floats
) -> Floats:
    """In the units of the codes that are sent."""
    step, path = now.settings.rounding[codes.item], now.demand_with_shops[codes.target]
    return share_out(
        now.network.source[codes.item],
        free,
        round_up(wanted[codes.target] / codes.weight, step),
        position[codes.target] / codes.weight,
        DemandPath.adding(path.rate / codes.weight, path.added / codes.weight[:, None]),
        step,
    )
