"""Find an order, and put it together from its rows."""

from dataclasses import dataclass, replace
from functools import partial

import sqlalchemy as sa

from planner.db.catalogue.preferences import read_preferences
from planner.db.orders import headings, lines, mails, pushes
from planner.errors import Conflict, NotFound, Refusal
from planner.presenting.words import one_line, some_of
from planner.purchasing.order import Mail, OrderLine, PurchaseOrder, Push, Source
from planner.purchasing.parts import Part


@dataclass(frozen=True)
class Which:
    order: int | str
    """Its id, or its number."""
    source: str | None = None
    """Its supplier or the location that it is from, where several have that number."""
    version: str | None = None
    """As the buyer saw it. If it has changed since, their request is refused."""


def find_order(connection: sa.Connection, which: Which) -> PurchaseOrder:
    if isinstance(which.order, int):
        found = headings.with_id(connection, which.order)
    else:
        found = headings.numbered(connection, which.order, which.source)
        # A file may have given all the lines of an order to another supplier.
        found = [each for each in found if each.has_lines] or [
            each for each in found if each.recorded_by
        ]
    name = one_line(str(which.order))
    if not found:
        of = f' of "{one_line(which.source)}"' if which.source else ""
        raise NotFound(f'There is no order "{name}"{of}.\n`planner order list --all` shows them.')
    if len(found) > 1:
        sources = some_of([str(Source(each.supplier, each.from_location)) for each in found])
        raise Refusal(
            f"There is an order {name} for each of {sources}.\nSay which, with --supplier."
        )
    order = read_order(connection, found[0])
    if which.version not in (None, order.version):
        raise Conflict(
            f"The {order} has changed since you looked at it. Nothing was changed.\n"
            "Check it as it is now, and try again."
        )
    return order


def read_order(connection: sa.Connection, heading: headings.Heading) -> PurchaseOrder:
    parts, own = lines.parts_of(connection, heading.id, Part), read_preferences(connection)
    all_lines = [
        replace(line, parts=parts[line.item_id])
        for line in lines.of_order(connection, heading.id, partial(OrderLine, parts=()))
    ]
    first_date = min((line.order_date for line in all_lines), default=heading.ordered_on)
    return PurchaseOrder(
        id=heading.id,
        po=heading.po,
        supplier=heading.supplier,
        from_location=heading.from_location,
        email=heading.email,
        min_order_value=heading.min_order_value,
        ordered_on=heading.ordered_on if heading.recorded_by else first_date,
        recorded_by=heading.recorded_by,
        all_lines=all_lines,
        mails=mails.of_order(connection, heading.id, Mail),
        pushes=[
            Push(each.location, each.source, each.remote_name)
            for each in pushes.of_order(connection, heading.id)
        ],
        company=own.company,
        currency=heading.currency or own.currency,
    )
