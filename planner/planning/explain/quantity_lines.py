"""From an item's levels and its position to the quantity that is to be bought or sent."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, isclose, nan

import numpy as np

from planner.planning import formulas
from planner.planning.arrays import TOLERANCE
from planner.planning.explain.stored import Figures, Terms
from planner.planning.explain.workings import Line, Step, fact, shown, step
from planner.presenting.words import figure

SCARCE = (
    "Its source has too little for all who need it. That goes first to those who would run out "
    "soonest, until they last equally long."
)


def quantity_lines(row: Figures, offered: Terms, price_paid: float | None) -> Iterator[Line]:
    """`offered` are the supplier's terms for the quantity that is needed, before any price break.

    `row` has the unit cost of a small order, and `price_paid` is that of this one.
    """
    position, quantity = row["inventory_position"], row["order_quantity"] or 0
    if position is None:
        return
    if row["role"]:
        if quantity:
            needs = "its parts need" if row["role"] == "kit" else "its successor needs"
            words = f", from what {row['from_location']} has, towards what {needs} here"
            yield fact("order_quantity", quantity, words)
        return
    short = round(row["order_up_to"] - position, 9)
    if not quantity and (position > row["reorder_point"] or short <= 0):
        words = ", since the inventory position is above the reorder point"
        yield fact("order_quantity", 0, words if short > 0 else ", since nothing is short")
        return
    yield step("short", "{order_up_to} - {inventory_position}", row, short=short).line()
    if row["most_that_sells"] == 0:
        yield _most_that_sells_line(row, 0)
        yield fact("order_quantity", 0, ", since more would not sell")
        return

    terms = _terms_that_applied(row, offered, short)
    *lines, rounded = _rounding_lines(row, terms, short)
    yield from lines
    needed = _needed(row, terms, short)
    if isclose(needed, quantity):
        yield replace(rounded, label="order quantity")
    else:
        yield rounded
        if row["from_location"]:
            yield from _transfer_lines(row, needed, quantity)
        else:
            yield from _changed_by_the_offer(row, terms, needed, quantity, price_paid)
    if quantity and price_paid is not None and not row["from_location"]:
        yield from _cost_lines(row, quantity, price_paid)


def _needed(row: Figures, terms: Terms, short: float) -> float:
    given = (
        short,
        terms.min_order_quantity,
        terms.pack_size,
        row["rounding"],
        row["most_that_sells"],
    )
    return float(formulas.order_quantity(*(np.array(nan if n is None else n) for n in given)))


def _terms_that_applied(row: Figures, offered: Terms, short: float) -> Terms:
    """A plan stores the minimum of the smallest order, and the pack of the one that it asks for."""
    stored = Terms(offered.unit_cost, row["pack_size"], row["min_order_quantity"])
    plain = row["unbroken_quantity"] or row["order_quantity"] or 0
    if row["from_location"] or isclose(_needed(row, stored, short), plain):
        return stored
    return offered if isclose(_needed(row, offered, short), plain) else stored


def _rounding_lines(row: Figures, terms: Terms, short: float) -> Iterator[Line]:
    """The last one gives what is needed."""
    pack, minimum, most = terms.pack_size, terms.min_order_quantity, row["most_that_sells"]
    size, to_packs = pack or row["rounding"], " to packs of {pack_size}" if pack else ""
    known = {**row, "short": short, "pack_size": pack, "min_order_quantity": minimum}
    known["rounding"], wanted = size, "{short}"
    if pack:
        yield fact("pack_size", pack)
    if most is not None and short > max(fits := floor(most / size + TOLERANCE) * size, size):
        yield _most_that_sells_line(row, most)
        known["most_to_order"] = max(fits, size)
        if fits:
            yield step("most_to_order", "down({most_that_sells})" + to_packs, known).line()
        else:
            yield fact("most_to_order", size, ", since less cannot be ordered")
        wanted = "min({short}, {most_to_order})"
    if minimum:
        yield fact("min_order_quantity", minimum)
        wanted = f"max({wanted}, {{min_order_quantity}})"
    yield step("needed", f"up({wanted}){to_packs}", known, needed=_needed(row, terms, short)).line()


def _most_that_sells_line(row: Figures, most: float) -> Line:
    life = row["shelf_life_days"]
    limit = f"within its shelf life of {figure(life)} days" if life else "before sales end"
    line = fact("most_that_sells", most, f" more, {limit}", row["rounding"])
    meaning = (
        "The forecast for the days on which a delivery could be sold, less the stock that will "
        "still be there when it arrives."
    )
    return replace(line, meaning=meaning)


def _transfer_lines(row: Figures, needed: float, quantity: float) -> Iterator[Line]:
    if others := row["sent_otherwise"]:
        yield fact("sent_otherwise", others, ", in kits or under a replaced code")
        left = max(needed - others, 0)
        still_needed = float(formulas.round_up(np.array(left), np.array(row["rounding"])))
        formula = (
            "up({needed} - {sent_otherwise})" if left else "max({needed} - {sent_otherwise}, 0)"
        )
        name = "order_quantity" if isclose(still_needed, quantity) else "still_needed"
        yield step(name, formula, row, needed=needed, still_needed=still_needed).line()
        if name == "order_quantity":
            return
    if quantity:
        share = fact("order_quantity", quantity, f", its share of what {row['from_location']} has")
        yield replace(share, meaning=SCARCE)
        if daily := row["expected_daily_demand"]:
            days = ((row["inventory_position"] or 0) + quantity) / daily
            formula = "({inventory_position} + {order_quantity}) / {expected_daily_demand}"
            yield step("days_with_that", formula, row, days_with_that=days).line()
    else:
        yield fact("order_quantity", 0, f", since {row['from_location']} has none to send here")


def _changed_by_the_offer(
    row: Figures, terms: Terms, needed: float, quantity: float, price_paid: float | None
) -> Iterator[Line]:
    if quantity < needed:
        words = ", the most that its supplier delivers in this lead time"
    elif row["unbroken_quantity"]:
        words = ", since with the price break that costs no more than what is needed"
        if terms.unit_cost and needed * terms.unit_cost >= quantity * (price_paid or 0) - 1e-6:
            yield fact("price_before_the_break", terms.unit_cost)
            yield _cost_step(
                "cost_of_that", "needed", needed, "price_before_the_break", terms.unit_cost
            ).line()
    else:
        words = ", by the minimum and the pack of its supplier's offer for that quantity"
    yield fact("order_quantity", quantity, words)


def _cost_lines(row: Figures, quantity: float, price_paid: float) -> Iterator[Line]:
    price = "unit_cost"
    if row["entry_cost"]:
        price = "price_break"
        yield Line("price break", f"{shown(price, price_paid)} each, at this quantity")
    yield _cost_step("cost_of_the_order", "order_quantity", quantity, price, price_paid).line()


def _cost_step(name: str, what: str, quantity: float, price: str, each: float) -> Step:
    known = {name: quantity * each, what: quantity, price: each}
    return step(name, f"{{{what}}} * {{{price}}}", known)
