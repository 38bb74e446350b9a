"""Correct an order's quantities and dates, cancel it, or say whether a transfer has left."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from planner.config import Config
from planner.db.buying import quotes
from planner.db.database import Database
from planner.db.orders import headings, lines
from planner.db.results import revised_plans
from planner.db.results.current_plan import current_run
from planner.errors import Conflict, Refusal
from planner.presenting.words import figure, units
from planner.purchasing import parts
from planner.purchasing.naming import Item
from planner.purchasing.order import OrderLine
from planner.purchasing.reading import Which
from planner.use_cases.ordering.checks import check_day, check_quantity
from planner.use_cases.ordering.record_lines import price_in
from planner.use_cases.ordering.revise_alerts import revise_plans
from planner.use_cases.ordering.working import Work, Worked, working_on


def change_order(
    database: Database,
    config: Config,
    which: Which,
    given: Sequence[tuple[Item, float]] = (),
    due: Sequence[tuple[Item | None, date]] = (),
    *,
    who: str,
) -> Worked:
    """A quantity is the line's whole, with what has come. A day with no item is for every line."""
    if not (given or due):
        raise Refusal("Nothing was asked for. Nothing was changed.\nGive a quantity or a due date.")
    with working_on(database, config, which, who) as work:
        resized = [pair for pair in work.quantities(given) if pair[1] != pair[0].quantity]
        prices = _prices_of_other_breaks(work, resized)
        for line, quantity in resized:
            _resize(work, line, quantity, prices.get(line.item_id))
        lines.set_prices(work.connection, work.order.id, prices)
        for item, day in due:
            _reschedule(work, work.lines_named([] if item is None else [item]), day)
        _refuse_beyond_the_source(work)
        return work.finish("Changed")


def cancel_order(
    database: Database, config: Config, which: Which, items: Sequence[Item] = (), *, who: str
) -> Worked:
    """What is still open, of all its lines or of those."""
    with working_on(database, config, which, who) as work:
        for line in work.still_open(work.lines_named(items)):
            work.edit(line, parts.cancelled(line.parts), "cancelled", units(line.open_quantity))
        return work.finish("Cancelled")


def reopen_order(
    database: Database, config: Config, which: Which, items: Sequence[Item] = (), *, who: str
) -> Worked:
    """Take a cancellation back."""
    with working_on(database, config, which, who) as work:
        for line in work.lines_named(items):
            work.edit(line, parts.reopened(line.parts), "reopened", units(line.cancelled_quantity))
        if not work.edited:
            raise Conflict(f"None of that is cancelled on {work.order}.\nNothing was changed.")
        _refuse_beyond_the_source(work)
        return work.finish("Reopened")


def ship_transfer(
    database: Database,
    config: Config,
    which: Which,
    items: Sequence[Item] = (),
    day: date | None = None,
    *,
    has_left: bool = True,
    who: str,
) -> Worked:
    """Say that what is open has left its source, or that it has not."""
    with working_on(database, config, which, who) as work:
        if not work.order.from_location:
            raise Refusal(f"The {work.order} is not a transfer.\nNothing was changed.")
        named, day = work.still_open(work.lines_named(items)), day or work.today
        if has_left:
            check_day("a shipment", day, named, latest=work.today)
        for line in named:
            if has_left:
                detail = f"{units(line.unshipped_quantity)} on {day}"
                work.edit(line, parts.shipped(line.parts, day), "shipped", detail)
            else:
                work.edit(line, parts.not_shipped(line.parts), "not_shipped", None)
        return work.finish("Shipped" if has_left else "Held back")


def _resize(work: Work, line: OrderLine, quantity: float, price: float | None) -> None:
    if quantity != 0:
        check_quantity("An order", line.sku, quantity)
    if quantity < line.received_quantity:
        raise Refusal(
            f"{units(line.received_quantity)} of {line} have come, so the line cannot be for "
            f"{units(quantity)}. Nothing was changed.\nCancel the rest, or take a receipt back."
        )
    if quantity == 0:
        work.still_open([line])
        work.edit(line, parts.cancelled(line.parts), "cancelled", units(line.open_quantity))
        return
    detail = f"from {units(line.quantity)} to {units(quantity)}"
    if price is not None:
        detail += f", at {units(price)} each"
        work.notes.append(f"{line} is now in another price break, at {units(price)} each.")
    work.edit(line, parts.resized(line.parts, quantity), "changed", detail)


def _reschedule(work: Work, named: Sequence[OrderLine], day: date) -> None:
    still_open = work.still_open(named)
    check_day("a delivery", day, still_open)
    for line in still_open:
        after = parts.rescheduled(work.parts_of(line), day)
        work.edit(line, after, "rescheduled", f"from {line.expected or 'no date'} to {day}")


def _prices_of_other_breaks(
    work: Work, resized: Sequence[tuple[OrderLine, float]]
) -> dict[int, float]:
    """By item. A price that was agreed stays, unless the new quantity has another one."""
    connection, run = work.connection, current_run(work.connection)
    priced = [
        (line, quantity)
        for line, quantity in resized
        if line.has_terms and line.quantity and 0 < quantity <= parts.LARGEST
    ]
    if not (run and priced and work.order.supplier):
        return {}
    [heading] = headings.with_id(connection, work.order.id)
    item_ids, supplier_ids = (
        [line.item_id for line, _ in priced],
        [heading.supplier_id or 0] * len(priced),
    )
    before, after = (
        quotes.quote(connection, run.id, item_ids, supplier_ids, quantities).each()
        for quantities in zip(*((line.quantity, new) for line, new in priced), strict=True)
    )
    currency = headings.currency_of(connection, work.order.id, None)
    found = {
        item_id: price_in(currency, new)
        for item_id, old, new in zip(item_ids, before, after, strict=True)
        if old.price != new.price
    }
    return {item_id: price for item_id, price in found.items() if price is not None}


def _refuse_beyond_the_source(work: Work) -> None:
    """A transfer cannot grow by more than its source has free. This comes before it is stored."""
    grown = {
        line.item_id: (line.sku, growth)
        for line in work.order.all_lines
        if (growth := parts.total(work.parts_of(line), "open") - line.open_quantity) > 0
    }
    source, run = work.order.from_location, current_run(work.connection)
    if not (source and run and grown):
        return
    revise_plans(work.connection, run, work.today, list(grown))
    more: dict[str, float] = defaultdict(float)
    for item_id, free in revised_plans.free_at(work.connection, source, list(grown)).items():
        sku, growth = grown[item_id]
        more[sku] += growth
        if more[sku] > free + parts.SMALLEST:
            raise Refusal(
                f"That would send {figure(more[sku])} more of {sku}, and {source} has "
                f"{figure(free)} free. Nothing was changed.\nSend less, or import its stock."
            )
