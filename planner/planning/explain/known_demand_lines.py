"""Demand that is known for a day: customer orders, and the peaks of the user's own forecast."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import accumulate
from math import isclose

from planner.planning.explain.stored import Figures
from planner.planning.explain.workings import Line, fact, shown, with_total
from planner.presenting.words import figure, some_of

Changes = list[tuple[date, float]]
"""What customer orders add to each day's forecast, or take from it, in order of the days."""


def known_demand_lines(row: Figures) -> Iterator[Line]:
    stored = zip(row["dated_days"] or (), row["dated_quantities"] or (), strict=True)
    changes = [(row["as_of"] + timedelta(day), units) for day, units in sorted(stored)]
    if on_top := [f"{figure(units)} on {day}" for day, units in changes if units > 0]:
        yield Line("beyond the forecast", f"customer orders for {some_of(on_top)}")
    if row["role"]:
        return
    is_a_source = row["downstream_position"] is not None
    if promised := row["promised"]:
        yield from _promised_lines(promised, changes, is_a_source)
    elif on_top and is_a_source:
        words = "they enter its levels at its last chance to order, and then move to its shops'"
        yield Line("promised", f"nothing today: {words}")
    elif on_top:
        yield Line("promised", "nothing yet: they enter its levels at the last chance to order")

    earlier = row["brought_forward"] or 0
    if earlier > 0:
        words = ", for a day of your forecast that a later order would miss"
        yield fact("brought_forward", earlier, words)
    elif earlier < 0:
        words = ": that much of your forecast is already in the levels of the locations it supplies"
        yield fact("brought_forward", earlier, words)


def _promised_lines(promised: float, changes: Changes, is_a_source: bool) -> Iterator[Line]:
    """An item has those of its first days in its levels. A source has handed some to its shops."""
    words = " must be on order by now"
    if not is_a_source and (counted := _first_that_come_to(promised, changes)):
        parts = [
            (Line(f"due {day}", shown("", units)), units) for day, units in counted if units > 0
        ]
        if used_up := sum(units for _, units in counted if units < 0):
            text = f"{shown('', used_up)}, of the forecast of later days, which these stand for"
            parts.append((Line("sold ahead", text), used_up))
        yield from with_total("promised", parts, promised, words)
    elif promised < 0:
        words = ": that much of its forecast has become orders that are in its shops' levels"
        yield Line("promised", shown("", promised) + words)
    elif is_a_source:
        yield fact("promised", promised, f"{words}, and are not yet in its shops' levels")
    else:
        yield fact("promised", promised, ", so that its reorder point covers all that is soon due")


def _first_that_come_to(units: float, changes: Changes) -> Changes:
    for last, so_far in enumerate(accumulate(change for _, change in changes)):
        if isclose(so_far, units, abs_tol=2e-3):  # each is stored with four decimals
            return changes[: last + 1]
    return []
