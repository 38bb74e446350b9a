"""Record orders, and read them."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal, cast

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from planner.presenting.workbook import XLSX
from planner.purchasing import pdf
from planner.purchasing.document import Document
from planner.purchasing.order import OrderLine, PurchaseOrder, Source
from planner.purchasing.reading import Which
from planner.purchasing.revisions import revision_of
from planner.use_cases.ordering.record_order import Wanted, record_purchase
from planner.use_cases.ordering.show_orders import (
    all_orders,
    order_history,
    purchase_order,
    recorded_orders,
)
from planner.web import limits
from planner.web.api.shapes import Amount, Code, Given, Page, Paging, next_page, refusals
from planner.web.guard import GuardedRoute, TheUser, open_to
from planner.web.site import TheSite
from planner.web.visit import download

router = APIRouter(route_class=GuardedRoute, prefix="/purchase-orders", tags=["orders"])

State = Literal["open", "partly_received", "received", "closed", "cancelled"]


class NamedLine(Given):
    sku: Code
    location: Code | None = None

    @property
    def item(self) -> str:
        return f"{self.sku.strip()}@{self.location.strip()}" if self.location else self.sku


class WantedLine(NamedLine):
    quantity: Amount | None = Field(None, description="By default, what the buy list asks for.")
    suggested: Amount | None = Field(
        None, description="The list's quantity as you saw it. If it has changed, you get 409."
    )


class WithLines(Given):
    po: Code
    lines: list[WantedLine] | None = Field(
        None, min_length=1, max_length=limits.ORDER_LINES, description="By default, all."
    )

    def wanted(self) -> list[Wanted]:
        return [Wanted(line.item, line.quantity, line.suggested) for line in self.lines or ()]


class NewOrder(WithLines):
    supplier: Code | None


class OrderQuery(Paging):
    all: bool = Field(False, description="Also those from files and SQL. Late and open come first.")
    open: bool = Field(False, description="All that are open.")
    supplier: Code | None = Field(None, description="All of this supplier's.")
    po: Code | None = Field(None, description="All whose number holds this.")


class OrderHeading(BaseModel):
    id: int
    po: str
    supplier: str | None
    from_location: str | None
    ordered_on: date
    recorded_by: str | None = Field(description="Null if it came from a file or from SQL.")
    state: State


class ListedOrder(OrderHeading):
    due_date: date | None = Field(description="Of the first line that is open.")
    days_late: int | None
    open_lines: int
    open_value: float | None = Field(description="In the company's currency.")
    sent_at: datetime | None


class Receipt(BaseModel):
    id: int | None = Field(description="Only of one that was entered here, and can be taken back.")
    quantity: float
    receipt_date: date | None


class RecordedLine(BaseModel):
    sku: str
    name: str | None
    location: str
    supplier_sku: str | None
    quantity: float = Field(description="As ordered, less what was cancelled.")
    packs: int | None
    purchase_unit: str | None
    unit_cost: float | None
    cost: float | None
    due_date: date
    state: State
    received_quantity: float
    open_quantity: float
    cancelled_quantity: float
    unshipped_quantity: float
    days_late: int | None
    receipts: list[Receipt]


class SentMail(BaseModel):
    revision: int
    recipients: list[str]
    sent_at: datetime
    sent_by: str
    state: Literal["delivered", "pending", "failed", "withdrawn"]
    last_error: str | None


class Push(BaseModel):
    source: str
    location: str
    remote_name: str | None = Field(description="Its number there, once it is known to be there.")


class RecordedOrder(OrderHeading):
    email: str | None
    currency: str
    lines: list[RecordedLine]
    cancelled_lines: list[RecordedLine]
    total: float | None
    notes: list[str]
    mails: list[SentMail]
    pushes: list[Push] = Field(description="Its drafts in a source, one for each location.")
    is_sent: bool = Field(description="Whether it has been mailed as it is now.")
    version: str = Field(description="Give it with a change, to get 409 if another came first.")


class OrderChange(BaseModel):
    changed_at: datetime
    changed_by: str
    change: str
    sku: str | None
    location: str | None
    detail: str | None


@router.post("", responses=refusals(404, 409))
@open_to("buyer")
def record_purchase_order(order: NewOrder, site: TheSite, user: TheUser) -> RecordedOrder:
    """Record all of its lines or none. Sending it again changes nothing."""
    wanted = order.wanted()
    recorded, _ = record_purchase(
        site.database, site.config, Source(order.supplier), order.po, wanted,
        and_the_rest=not wanted, who=user.name,
    )  # fmt: skip
    return shown(recorded)


@router.get("", response_model=Page[ListedOrder], responses=refusals(404))
def get_purchase_orders(
    request: Request, site: TheSite, query: Annotated[OrderQuery, Query()]
) -> object:
    """Those that were recorded here, the newest first, unless you ask for others."""
    if query.all or query.open or query.supplier or query.po:
        rows, has_more = all_orders(
            site.database, site.config, supplier=query.supplier, search=query.po or "",
            only_open=query.open, skip=query.place, most=query.limit,
        )  # fmt: skip
        seen = query.place + len(rows)
        return {"items": rows.records(), "next": next_page(request, seen) if has_more else None}
    found = recorded_orders(site.database, site.config, query.limit + 1, query.place).records()
    items = found[: query.limit]
    return {"items": items, "next": next_page(request, items[-1]["id"]) if found != items else None}


@router.get("/{id}", responses=refusals(404))
def get_purchase_order(id: int, site: TheSite) -> RecordedOrder:
    return shown(purchase_order(site.database, site.config, Which(id)))


@router.get("/{id}/history", response_model=list[OrderChange], responses=refusals(404))
def get_purchase_order_history(id: int, site: TheSite) -> object:
    """What people did to it here, the oldest first."""
    return order_history(site.database, site.config, Which(id)).records()


@router.get("/{id}/workbook", response_class=Response, responses=refusals(404))
def get_purchase_order_workbook(id: int, site: TheSite) -> Response:
    order = purchase_order(site.database, site.config, Which(id))
    content = Document(order).as_xlsx()
    return Response(content, headers=download(order.file_name("xlsx")), media_type=XLSX)


@router.get("/{id}/pdf", response_class=Response, responses=refusals(404))
def get_purchase_order_pdf(id: int, site: TheSite) -> Response:
    order = purchase_order(site.database, site.config, Which(id))
    content = pdf.as_pdf(Document(order)).content
    return Response(content, headers=download(order.file_name("pdf")), media_type=pdf.MEDIA_TYPE)


def shown(order: PurchaseOrder, notes: list[str] | None = None) -> RecordedOrder:
    return RecordedOrder(
        id=order.id,
        po=order.po,
        supplier=order.supplier,
        from_location=order.from_location,
        ordered_on=order.ordered_on,
        recorded_by=order.recorded_by,
        state=cast(State, order.state),
        email=order.email,
        currency=order.currency,
        lines=[_line(line) for line in order.lines],
        cancelled_lines=[_line(line) for line in order.all_lines if line.state == "cancelled"],
        total=_as_float(order.total.known_cost),
        notes=order.cautions + (notes or []),
        mails=[SentMail.model_validate(mail, from_attributes=True) for mail in order.mails],
        pushes=[Push.model_validate(each, from_attributes=True) for each in order.pushes],
        is_sent=revision_of(order).is_sent,
        version=order.version,
    )


def _line(line: OrderLine) -> RecordedLine:
    receipts = [
        Receipt(
            id=part.id if part.was_received_here else None,
            quantity=part.quantity,
            receipt_date=part.receipt_date,
        )
        for part in line.receipts
    ]
    # Programs count on a date. A line that has ended may never have been given one.
    days = line.due_date, *(part.receipt_date for part in line.receipts), line.order_date
    return RecordedLine(
        sku=line.sku,
        name=line.name,
        location=line.location,
        supplier_sku=line.supplier_sku,
        quantity=line.quantity,
        packs=line.packs,
        purchase_unit=line.purchase_unit,
        unit_cost=line.unit_cost,
        cost=_as_float(line.cost),
        due_date=next(day for day in days if day),
        state=cast(State, line.state),
        received_quantity=line.received_quantity,
        open_quantity=line.open_quantity,
        cancelled_quantity=line.cancelled_quantity,
        unshipped_quantity=line.unshipped_quantity,
        days_late=line.days_late,
        receipts=receipts,
    )


def _as_float(amount: Decimal | None) -> float | None:
    return None if amount is None else float(amount)
