"""How one item's stock has gone, and how it will go if demand is as expected.

Days are numbered as in planning. A past level is that at the end of its day, and a projected one
that at its start.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import ceil, inf

import numpy as np

from planner.planning.arrays import NEVER, Floats, item_days, tidy, totals_between
from planner.planning.inputs import Inputs, OrderLines
from planner.planning.periods import WEEK
from planner.planning.supply.orders import OpenOrders
from planner.planning.supply.stock import Stock, left_after

DAYS_BACK = 120
DAYS_AHEAD = 45
MOST_DAYS_AHEAD = 364

Levels = list[tuple[float, float]]
ByDay = dict[int, float]


@dataclass(frozen=True)
class Moves:
    """What goes from a shelf, and comes to it. Arrays have each day from the first."""

    sales: Floats
    promised: Floats | None = None
    """Customer orders beyond those sales. They are owed if there is no stock."""
    sent: ByDay = field(default_factory=dict)
    arrivals: ByDay = field(default_factory=dict)
    lots: ByDay = field(default_factory=dict)
    """The part of the opening stock that expires, by its last day."""
    shelf_life_days: float = inf
    owes: bool = False


@dataclass(frozen=True)
class Planned:
    """What following the plan does to an item."""

    arrivals: ByDay
    weekly_stock: Floats
    is_as_run: bool
    """Whether its stock and its orders are still those that `weekly_stock` was made with."""


@dataclass(frozen=True)
class Year:
    """Unreserved stock with all open orders and the planned ones. What is overdue comes at once."""

    levels: Levels
    open_arrivals: ByDay
    planned_arrivals: ByDay
    is_as_run: bool


@dataclass(frozen=True)
class StockTimeline:
    as_of: int
    on_hand: float
    on_order: float
    """Both by the records as they are now, which may have changed since the run."""
    counts: Levels
    past: Levels
    projected: Levels
    """Unreserved stock, with the orders that are not overdue, and no new ones."""
    arrivals: ByDay
    overdue: float
    sends: bool
    has_lots: bool
    year: Year | None


def stock_timeline(
    inputs: Inputs,
    row: int,
    counts: ByDay,
    stock: Stock,
    orders: OpenOrders,
    going: Moves,
    planned: Planned | None,
    lead_time_days: float,
    as_of: int,
) -> StockTimeline:
    """`going` has no arrivals yet, and its lots still hold what is reserved."""
    last_due = int(orders.due.max(initial=as_of)) - as_of
    ahead = min(max(DAYS_AHEAD, ceil(1.5 * lead_time_days), last_due + 14), MOST_DAYS_AHEAD)
    due = by_day(zip(orders.due.tolist(), orders.quantity.tolist(), strict=True))
    arrivals = {day: units for day, units in due.items() if as_of <= day <= as_of + ahead}

    on_hand, reserved = float(stock.on_hand), float(inputs.items.reserved[row])
    expired = sum(units for last_day, units in going.lots.items() if last_day < as_of)
    free = on_hand - reserved - expired + float(stock.linked_on_hand)
    good_lots = {last_day: units for last_day, units in going.lots.items() if last_day >= as_of}
    moves = replace(going, lots=_without_first(good_lots, reserved))
    past = _past(inputs, row, counts, as_of, moves.owes) | {as_of: on_hand}
    return StockTimeline(
        as_of=as_of,
        on_hand=on_hand,
        on_order=float(stock.on_order),
        counts=sorted(pair for pair in counts.items() if pair[0] >= as_of - DAYS_BACK),
        past=sorted(pair for pair in past.items() if pair[0] >= as_of - DAYS_BACK),
        projected=project(free, replace(moves, arrivals=arrivals), as_of, ahead + 1),
        arrivals=arrivals,
        overdue=float(orders.quantity[orders.due < as_of].sum()),
        sends=bool(going.sent),
        has_lots=bool(going.lots),
        year=_year(free, moves, due, planned, as_of) if planned else None,
    )


def by_day(quantities: Iterable[tuple[int, float]]) -> ByDay:
    sums: ByDay = defaultdict(float)
    for day, units in sorted(quantities):
        sums[day] += units
    return dict(sums)


def project(stock: float, moves: Moves, first: int, days: int) -> Levels:
    """Each day's opening level, and again after a transfer has left or an order has arrived.

    >>> project(5.0, Moves(np.full(4, 4.0), arrivals={2: 10}), first=0, days=4)
    [(0, 5.0), (1, 1.0), (2, 0.0), (2, 10.0), (3, 6.0)]

    Here 6 of the 10 expire after the first day, on which 4 of them sell.

    >>> project(10.0, Moves(np.full(3, 4.0), lots={0: 6}), first=0, days=3)
    [(0, 10.0), (1, 4.0), (2, 0.0)]
    """
    shelf, levels = _Shelf(stock, moves.lots), Levels()
    for place, day in enumerate(range(first, first + days)):
        levels.append((day, shelf.level))
        if day in moves.sent:
            shelf.take(moves.sent[day], owes=False)
            levels.append((day, shelf.level))
        if day in moves.arrivals:
            shelf.put(moves.arrivals[day], last_day=day + moves.shelf_life_days - 1)
            levels.append((day, shelf.level))
        shelf.take(float(moves.sales[place]), moves.owes)
        if moves.promised is not None:
            shelf.take(float(moves.promised[place]), owes=True)
        shelf.expire(day)
    return levels


class _Shelf:
    """The lots go first, by their expiry. The rest of the stock goes in the order that it came."""

    def __init__(self, level: float, lots: ByDay) -> None:
        self.level = level
        self._parts: list[tuple[float, float]] = sorted(lots.items())
        self._parts.append((inf, max(level - sum(lots.values()), 0)))

    def put(self, units: float, last_day: float) -> None:
        self._parts.append((last_day, units))
        self._become(self.level + units)

    def take(self, units: float, owes: bool) -> None:
        self._become(self.level - units if owes else max(self.level - units, min(self.level, 0.0)))

    def expire(self, day: int) -> None:
        unsold = sum(units for last_day, units in self._parts if last_day <= day)
        self._parts = [part for part in self._parts if part[0] > day]
        self._become(self.level - unsold)

    def _become(self, level: float) -> None:
        self.level = round(level, 9)
        gone = sum(units for _, units in self._parts) - max(self.level, 0)
        while gone > 0 and self._parts:
            last_day, units = self._parts.pop(0)
            if units > gone:
                self._parts.insert(0, (last_day, units - gone))
            gone -= units


def _without_first(lots: ByDay, units: float) -> ByDay:
    left = {}
    for last_day, held in sorted(lots.items()):
        left[last_day], units = max(held - units, 0), max(units - held, 0)
    return left


def _year(free: float, moves: Moves, due: ByDay, planned: Planned, as_of: int) -> Year:
    last = as_of + WEEK * (len(planned.weekly_stock) - 1)
    coming = by_day((max(day, as_of), units) for day, units in due.items() if day <= last)
    to_order = {day: units for day, units in planned.arrivals.items() if day <= last}
    moves = replace(moves, arrivals=by_day([*coming.items(), *to_order.items()]))
    levels = project(free, moves, as_of, last - as_of + 1)
    if planned.is_as_run:
        levels = _held_to(levels, planned.weekly_stock, as_of)
    return Year(levels, coming, to_order, planned.is_as_run)


def _held_to(levels: Levels, weekly: Floats, first: int) -> Levels:
    """The run knows more, as of kits in stock. So each week opens at the level that it stored.

    >>> _held_to([(0, 9.0), (7, 2.0), (7, 12.0)], np.array([9.0, 5]), first=0)
    [(0, 9.0), (7, 5.0), (7, 15.0)]
    """
    day, level = np.array(levels).T
    weeks = first + WEEK * np.arange(len(weekly))
    opening = level[np.searchsorted(day, weeks)]
    gap = np.where(np.isclose(opening, weekly, 1e-6, 1e-4), 0, weekly - opening)
    lowest = np.minimum(np.minimum(level, 0), np.interp(day, weeks, np.minimum(weekly, 0)))
    held = np.maximum(level + np.interp(day, weeks, gap), lowest).round(4)
    return list(zip(day.astype(int).tolist(), held.tolist(), strict=True))


def _past(
    inputs: Inputs, row: int, counts: dict[int, float], as_of: int, owes: bool
) -> dict[int, float]:
    """The counts, joined up by the receipts and the sales between them."""
    opening = as_of - DAYS_BACK
    start = max((day for day in counts if day <= opening), default=min(counts))
    days = np.arange(min(opening, start), as_of + 1)
    item, first = np.full(len(days), row), np.full(len(days), days[0])

    def so_far(lines: OrderLines) -> Floats:
        keys = item_days(lines.item, lines.receipt_date)
        return totals_between(keys, lines.quantity, item, first, days)

    came, went = so_far(inputs.orders), so_far(inputs.returns)
    went += inputs.demand.between(item, first, days)
    # Each day rests on the latest count, or on the first if there is none yet.
    counted = np.array(sorted(day for day in counts if day >= start))
    since = counted[np.maximum(np.searchsorted(counted, days, "right") - 1, 0)]
    supplied = np.array([counts[day] for day in since.tolist()]) + came - came[since - days[0]]
    levels = tidy(left_after(supplied, went - went[since - days[0]], owes | (days < start)))

    # Working back from the first count is sound only where receipts are on record.
    receipts = inputs.orders.receipt_date[inputs.orders.item == row]
    impossible = days[(days < start) & (levels < 0)].max(initial=0)
    known = days >= min(start, max(receipts.min(initial=NEVER) - 1, impossible + 1))
    return dict(zip(days[known].tolist(), levels[known].tolist(), strict=True))
