"""Receive, change, cancel, ship, send and chase orders."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field, StrictBool

from planner.errors import Conflict
from planner.purchasing.reading import Which
from planner.use_cases.ordering import change_order, receive_order, send_order
from planner.use_cases.ordering.chase_orders import chase_orders
from planner.use_cases.ordering.working import Worked
from planner.use_cases.syncing.push_order import push_order
from planner.web import limits
from planner.web.api.orders import NamedLine, RecordedOrder, shown
from planner.web.api.shapes import Amount, Code, Day, Given, refusals
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, tags=["orders"], responses=refusals(404, 409))

ORDER = "/purchase-orders/{id}"
SOME = Field(min_length=1, max_length=limits.ORDER_LINES)


class OfAnOrder(Given):
    version: Code | None = Field(None, description="The order's, as you read it.")

    def which(self, order_id: int) -> Which:
        return Which(order_id, version=self.version)


class Pushing(OfAnOrder):
    to: Code | None = Field(None, description="The source, if several take orders.")


class ArrivedLine(NamedLine):
    quantity: Amount


class Arrival(OfAnOrder):
    lines: Annotated[list[ArrivedLine], SOME] | None = Field(None, description="By default, all.")
    date: Day | None = Field(None, description="By default, today.")
    again: StrictBool = Field(False, description="The same quantity came twice on that day.")


class ChangedLine(NamedLine):
    quantity: Amount | None = Field(None, description="In all, with what has come. 0 cancels.")
    due_date: Day | None = None


class Changes(OfAnOrder):
    lines: Annotated[list[ChangedLine], SOME] | None = None
    due_date: Day | None = Field(None, description="For the open lines that have none above.")


class SomeLines(OfAnOrder):
    lines: Annotated[list[NamedLine], SOME] | None = Field(None, description="By default, all.")

    @property
    def items(self) -> list[str]:
        return [line.item for line in self.lines or ()]


class Shipment(SomeLines):
    date: Day | None = Field(None, description="By default, today.")
    shipped: StrictBool = Field(True, description="False says that it has not left yet.")


class Again(Given):
    again: bool = Field(False, description="Another copy, though the order has not changed.")


class Sending(Again):
    version: Code = Field(description="That of the mail, as you read it.")


class Letter(BaseModel):
    sender: str
    recipients: list[str]
    subject: str
    text: str
    attachments: list[str]
    revision: int
    notes: list[str]
    version: str


class AdvisedLine(BaseModel):
    """A row of the view `order_advice`, with the value of a quantity that is not needed."""

    advice: Literal["expedite", "late", "put_off", "cancel"]
    order_id: int
    po: str
    supplier: str | None
    from_location: str | None
    sku: str
    name: str | None
    location: str
    due_date: date
    quantity: float
    value: float | None
    needed_on: date | None
    units_at_risk: float | None
    sales_at_risk: float | None


class Advice(BaseModel):
    as_of: date
    items: list[AdvisedLine]
    notes: list[str]


class AdviceQuery(Given):
    supplier: Code | None = None
    location: Code | None = None


@router.get("/order-advice")
def get_order_advice(site: TheSite, query: Annotated[AdviceQuery, Query()]) -> Advice:
    """The late lines by order, the greatest risk first, and then those that are not needed."""
    found = chase_orders(site.database, site.config, query.supplier, query.location)
    lines = [AdvisedLine(**row) for row in found.rows().records()]
    return Advice(as_of=found.as_of, items=lines, notes=found.notes)


@router.post(f"{ORDER}/receipts")
@open_to("buyer")
def receive(id: int, arrival: Arrival, site: TheSite, user: TheUser) -> RecordedOrder:
    """Enter what has arrived. The same receipt twice gets 409."""
    given = [(line.item, line.quantity) for line in arrival.lines or ()]
    with _flags_as_fields():
        worked = receive_order.receive_order(
            site.database, site.config, arrival.which(id), given, arrival.date,
            again=arrival.again, who=user.name,
        )  # fmt: skip
    return _shown(worked)


@router.delete(f"{ORDER}/receipts/{{receipt_id}}")
@open_to("buyer")
def take_back_receipt(id: int, receipt_id: int, site: TheSite, user: TheUser) -> RecordedOrder:
    worked = receive_order.take_back_receipts(
        site.database, site.config, Which(id), receipt_id=receipt_id, who=user.name
    )
    return _shown(worked)


@router.post(f"{ORDER}/change")
@open_to("buyer")
def change(id: int, changes: Changes, site: TheSite, user: TheUser) -> RecordedOrder:
    lines = changes.lines or ()
    given = [(line.item, line.quantity) for line in lines if line.quantity is not None]
    days = [(None, changes.due_date), *((line.item, line.due_date) for line in lines)]
    due = [(item, day) for item, day in days if day]
    which = changes.which(id)
    return _shown(
        change_order.change_order(site.database, site.config, which, given, due, who=user.name)
    )


@router.post(f"{ORDER}/cancel")
@open_to("buyer")
def cancel(id: int, only: SomeLines, site: TheSite, user: TheUser) -> RecordedOrder:
    """What is still open."""
    which = only.which(id)
    return _shown(
        change_order.cancel_order(site.database, site.config, which, only.items, who=user.name)
    )


@router.post(f"{ORDER}/reopen")
@open_to("buyer")
def reopen(id: int, only: SomeLines, site: TheSite, user: TheUser) -> RecordedOrder:
    """What was cancelled."""
    which = only.which(id)
    return _shown(
        change_order.reopen_order(site.database, site.config, which, only.items, who=user.name)
    )


@router.post(f"{ORDER}/ship")
@open_to("buyer")
def ship(id: int, shipment: Shipment, site: TheSite, user: TheUser) -> RecordedOrder:
    """Say whether a transfer has left its source."""
    worked = change_order.ship_transfer(
        site.database, site.config, shipment.which(id), shipment.items, shipment.date,
        has_left=shipment.shipped, who=user.name,
    )  # fmt: skip
    return _shown(worked)


@router.get(f"{ORDER}/mail")
@open_to("buyer")
def get_mail(id: int, site: TheSite, query: Annotated[Again, Query()]) -> Letter:
    """What would go to the supplier."""
    with _flags_as_fields():
        letter = send_order.draft_letter(site.database, site.config, Which(id), again=query.again)
    return Letter(
        sender=letter.sender,
        recipients=letter.message.recipients or [],
        subject=letter.message.title,
        text=letter.message.body,
        attachments=[file.name for file in letter.message.attachments],
        revision=letter.document.revision.number,
        notes=letter.cautions,
        version=letter.version,
    )


@router.post(f"{ORDER}/mail")
@open_to("buyer")
def send_mail(id: int, sending: Sending, site: TheSite, user: TheUser) -> RecordedOrder:
    """Send the mail that you have read. Its state is the last of the order's `mails`."""
    with _flags_as_fields():
        worked = send_order.send_as_seen(
            site.database, site.config, id, sending.version, again=sending.again, who=user.name
        )
    return _shown(worked)


@router.delete(f"{ORDER}/mail")
@open_to("buyer")
def withdraw_mail(id: int, site: TheSite, user: TheUser) -> RecordedOrder:
    """One that has not been delivered yet."""
    return _shown(send_order.withdraw_letter(site.database, site.config, Which(id), who=user.name))


@router.post(f"{ORDER}/push")
@open_to("buyer")
def push(id: int, pushing: Pushing, site: TheSite, user: TheUser) -> RecordedOrder:
    """Make it a draft in Odoo. Asking again makes no second one."""
    worked = push_order(site.database, site.config, pushing.which(id), pushing.to, who=user.name)
    return shown(worked.order, [worked.done])


def _shown(worked: Worked) -> RecordedOrder:
    return shown(worked.order, worked.notes)


@contextmanager
def _flags_as_fields() -> Iterator[None]:
    try:
        yield
    except Conflict as conflict:
        raise Conflict(str(conflict).replace("pass --again", 'set "again" to true')) from None
