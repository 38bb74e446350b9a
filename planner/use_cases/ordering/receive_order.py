"""Enter what has arrived, or take that back."""

from collections.abc import Sequence
from datetime import date

from planner.config import Config
from planner.db.database import Database
from planner.db.results import revised_plans
from planner.db.results.current_plan import current_run
from planner.errors import Conflict, NotFound, Refusal
from planner.presenting.words import some_of, units
from planner.purchasing import parts
from planner.purchasing.naming import Item
from planner.purchasing.order import OrderLine
from planner.purchasing.reading import Which
from planner.use_cases.ordering.checks import check_day, check_quantity
from planner.use_cases.ordering.working import Work, Worked, working_on


def receive_order(
    database: Database,
    config: Config,
    which: Which,
    given: Sequence[tuple[Item, float]] = (),
    day: date | None = None,
    *,
    whole: Sequence[Item] = (),
    again: bool = False,
    who: str,
) -> Worked:
    """The `given` quantities, or else all that is open: of the `whole` lines, or of every line.

    The very receipt that someone has entered already is refused, unless it came `again`.
    """
    with working_on(database, config, which, who) as work:
        day = day or work.today
        came = _as_given(work, given) if given else _all_that_is_open(work, whole)
        check_day("a receipt", day, [line for line, _ in came], latest=work.today)
        if given and not again:
            _refuse_a_repeat(work, came, day)
        counts = _counted_before(work, [line.item_id for line, _ in came], day)
        for line, quantity in came:
            after = parts.received(line.parts, quantity, day, counts.get(line.item_id))
            work.edit(line, after, "received", f"{units(quantity)} on {day}")
        if over := [line for line, quantity in came if quantity > line.open_quantity + 1e-6]:
            work.notes.append(f"More came than was open of {some_of([*map(str, over)])}.")
        return work.finish("Received")


def take_back_receipts(
    database: Database,
    config: Config,
    which: Which,
    items: Sequence[Item] = (),
    day: date | None = None,
    *,
    receipt_id: int | None = None,
    who: str,
) -> Worked:
    """One receipt, or else those that were entered last, of those items and that day."""
    with working_on(database, config, which, who) as work:
        entered = [
            (line, part)
            for line in work.lines_named(items)
            for part in line.receipts
            if part.was_received_here and day in (None, part.receipt_date)
            if receipt_id in (None, part.id)
        ]
        if not entered:
            raise NotFound(
                f"The {work.order} has no such receipt that was entered here. "
                "Nothing was changed.\nA receipt that came in a file is corrected by a file."
            )
        last = max(filter(None, (part.changed_at for _, part in entered)), default=None)
        for line, part in entered:
            if part.changed_at == last:
                after = parts.taken_back(work.parts_of(line), [part.id])
                work.edit(
                    line, after, "taken_back", f"{units(part.quantity)} of {part.receipt_date}"
                )
        return work.finish("Took back a receipt for")


def _all_that_is_open(work: Work, items: Sequence[Item]) -> list[tuple[OrderLine, float]]:
    return [(line, line.open_quantity) for line in work.still_open(work.lines_named(items))]


def _as_given(work: Work, given: Sequence[tuple[Item, float]]) -> list[tuple[OrderLine, float]]:
    came = [(line, quantity) for line, quantity in work.quantities(given) if quantity != 0]
    if not came:
        raise Refusal("Every quantity is 0. Nothing was changed.\nGive what has arrived.")
    for line, quantity in came:
        check_quantity("A receipt", line.sku, quantity)
    return came


def _refuse_a_repeat(work: Work, came: list[tuple[OrderLine, float]], day: date) -> None:
    """Two people may have the same delivery note in hand, or a file may have it already."""
    for line, quantity in came:
        by_entry: dict[object, float] = {}
        for part in (part for part in line.receipts if part.receipt_date == day):
            by_entry[part.changed_at] = round(by_entry.get(part.changed_at, 0) + part.quantity, 9)
        if round(quantity, 9) in by_entry.values():
            raise Conflict(
                f"The {work.order} already has a receipt of {units(quantity)} of {line} on {day}. "
                "Nothing was changed.\nIf as many came a second time, pass --again."
            )


def _counted_before(work: Work, item_ids: list[int], day: date) -> dict[int, float]:
    """Today's stock figures that the plan has counted beside the open order, and so lack it."""
    run = current_run(work.connection)
    if not (run and day == work.today):
        return {}
    return revised_plans.counted_on(work.connection, run.id, item_ids, day)
