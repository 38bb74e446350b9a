"""From an item's count to its inventory position, and how long its stock lasts."""

from collections.abc import Iterator
from math import isclose

from planner.planning.explain.demand_lines import is_shaped
from planner.planning.explain.linked_lines import downstream_lines, linked_stock_lines
from planner.planning.explain.stored import Figures, Relatives
from planner.planning.explain.workings import Line, fact, step
from planner.presenting.words import figure


def stock_lines(row: Figures, relatives: Relatives) -> Iterator[Line]:
    if row["joined_locations"]:
        yield Line(
            "one item with",
            f"{row['joined_locations']}: nothing sells there, and one of the files names no "
            "location, so their stock and orders count here",
        )
    if row["on_hand"] is None or row["counted"] is None:
        yield _on_order_line(row)
        return
    yield _on_hand_line(row, row["on_hand"], row["counted"])
    if row["takes_back_orders"]:
        words = "it goes on selling below zero, so its quiet days are not stockouts"
        yield Line("back orders", words)
    yield from _expiry_lines(row)
    yield fact("reserved", row["reserved"] or 0)
    yield _on_order_line(row)
    yield from linked_stock_lines(row, relatives)
    yield from downstream_lines(row, relatives.shops)

    formula = _unexpired(row) + " - {reserved} + {on_order}"
    if row["linked_position"]:
        formula += " + {linked_position}"
    if row["downstream_position"]:
        formula += " + {downstream_position}"
    yield step("inventory_position", formula, row, expiring=_expiring(row)).line()


def _on_hand_line(row: Figures, on_hand: float, counted: float) -> Line:
    if not (since := round(on_hand - counted, 9)):
        return fact("on_hand", on_hand, f", as counted on {row['counted_on']}")
    moved = f"{figure(abs(since))} {'more in' if since > 0 else 'more out'}"
    return fact("on_hand", on_hand, f" ({figure(counted)} on {row['counted_on']}, then {moved})")


def _on_order_line(row: Figures) -> Line:
    if not (unlisted := row["unlisted_incoming"]):
        return fact("on_order", row["on_order"])
    words = f", of which {figure(unlisted)} is incoming by the stock figure and on no order line"
    return fact("on_order", row["on_order"], words)


def _expiry_lines(row: Figures) -> Iterator[Line]:
    words = f" will not sell in time, from {row['expires_on']} on"
    if expiring := _expiring(row):
        yield fact("expiring", expiring, words)
        words = " more will not sell in time"
    if later := row["expiring_later"]:
        yield fact("expiring_later", later, f"{words}. They still count, as that day is far off")


def _expiring(row: Figures) -> float:
    """The part that no longer counts."""
    return round((row["expiring_quantity"] or 0) - (row["expiring_later"] or 0), 9)


def _unexpired(row: Figures) -> str:
    return "{on_hand} - {expiring}" if _expiring(row) else "{on_hand}"


def cover_lines(row: Figures) -> Iterator[Line]:
    if row["on_hand"] is None:
        return
    stock, units, days = _unexpired(row), row["on_hand"] - _expiring(row), row["days_of_cover"]
    if linked := row["linked_on_hand"]:
        yield fact("linked_on_hand", linked, " of its linked stock is on the shelf")
        stock, units = stock + " + {linked_on_hand}", units + linked
    if days and units > 0 and isclose(days * row["expected_daily_demand"], units):
        formula = (f"({stock})" if " " in stock else stock) + " / {expected_daily_demand}"
        yield step("days_of_cover", formula, row, expiring=_expiring(row)).line()
    elif days:
        words = f", until its forecast, day by day, comes to over {figure(max(units, 0))}"
        yield fact("days_of_cover", days, words)
    if row["stockout_date"]:
        yield Line("runs out", f"on {row['stockout_date']}, if nothing arrives")
    yield from _excess_lines(row, stock, units)
    if spare := row["spare_elsewhere"]:
        yield Line("spare elsewhere", f"other locations have {figure(spare)} in excess")


def _excess_lines(row: Figures, stock: str, units: float) -> Iterator[Line]:
    """`stock` is the formula for the `units` that are on the shelf."""
    in_stock, on_order = row["excess_quantity"] or 0, row["excess_on_order"] or 0
    if not (in_stock or on_order):
        return
    formula, units = stock + " - {reserved}", units - (row["reserved"] or 0)
    if (downstream := row["downstream_position"] or 0) < 0:  # what its shops lack is spoken for
        formula, units = formula + " + {downstream_position}", units + downstream
    above = in_stock or on_order - row["on_order"]
    may_keep = round(units - above, 6)
    known = {**row, "expiring": _expiring(row), "may_keep": may_keep, "above_that": above}
    if is_shaped(row) or row["role"]:
        days = figure(row["excess_days"])
        yield fact(
            "may_keep", may_keep, f": its forecast for {days} days, or its order-up-to level"
        )
    else:
        most = "max({order_up_to}, up({demand_in_excess_days}))"
        known["demand_in_excess_days"] = row["expected_daily_demand"] * row["excess_days"]
        yield step("demand_in_excess_days", "{expected_daily_demand} * {excess_days}", known).line()
        yield step("may_keep", most, known).line()
    yield step("above_that", formula + " - {may_keep}", known).line()
    yield Line("excess", f"{figure(in_stock)} in stock and {figure(on_order)} on order")
