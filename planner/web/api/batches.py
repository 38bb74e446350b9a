"""POST rows of each kind of data. They count exactly as the rows of a file do."""

import re
from typing import Generic, Literal

import polars as pl
from fastapi import APIRouter
from pydantic import BaseModel, Field, StrictBool

from planner.errors import Refusal
from planner.use_cases.loading.import_data import KINDS, ImportOptions, import_rows
from planner.web import limits
from planner.web.api.shapes import Amount, Code, Day, Given, Number, Row, Text
from planner.web.guard import GuardedRoute
from planner.web.site import Site, TheSite

router = APIRouter(route_class=GuardedRoute, max_body_size=limits.BATCH_BYTES, tags=["data"])

FLAGS_AS_FIELDS = {
    r', or pass --skip-bad-rows| To ignore the column, pass --column "status="\.': "",
    r"--replace\b": '"replace": true',
    r"--(negative|period) (issues|returns|day|week|month)\b": r'"\1": "\2"',
    r'--status "([^"]*)=([^"=]*)"': r'"statuses": {"\1": "\2"}',
}


class Sku(Given):
    sku: Code
    name: Text | None = None
    category: Code | None = None
    supplier: Code | None = None
    unit_cost: Amount | None = None
    lead_time_days: Amount | None = None
    pack_size: Amount | None = None
    min_order_quantity: Amount | None = None
    active: StrictBool | None = None
    active_from: Day | None = None
    purchase_unit: Code | None = None
    replaced_by: Code | None = None
    unit_price: Amount | None = None
    conversion_factor: Amount | None = Field(None, description="Units of `replaced_by` in one.")
    currency: Code | None = Field(None, description="Of `unit_cost`.")
    discount_percent: Amount | None = None
    price_per: Amount | None = Field(None, description="`unit_cost` is for so many units.")
    shelf_life_days: Amount | None = Field(None, ge=1, le=36500, description="From its arrival.")
    active_until: Day | None = Field(None, description="Its last day of sale.")
    planned_like: Code | None = Field(None, description="Another SKU, until it has a history.")
    like_factor: Amount | None = Field(None, description="Times the demand of `planned_like`.")
    status: Code | None = None


class OfAnItem(Given):
    sku: Code
    location: Code | None = None


class Demand(OfAnItem):
    date: Day
    quantity: Number
    order_number: Code | None = None
    status: Code | None = None


class Stock(OfAnItem):
    date: Day | None = None
    on_hand: Number
    reserved: Amount | None = None
    incoming: Amount | None = None
    lot: Code | None = None
    expiry_date: Day | None = Field(None, description="The last day on which it can be sold.")
    status: Code | None = None


class Stockout(OfAnItem):
    date: Day


class Exclusion(Stockout):
    reason: Text | None = None


class OrderLine(OfAnItem):
    po: Code
    supplier: Code | None = None
    order_date: Day
    due_date: Day | None = None
    receipt_date: Day | None = None
    quantity: Number = Field(description="Negative for a return to the supplier.")
    from_location: Code | None = Field(None, description="Makes the line a transfer.")
    received_quantity: Number | None = None
    open_quantity: Number | None = None
    cancelled_quantity: Number | None = None
    shipped_quantity: Number | None = Field(None, description="What of a transfer has left.")
    shipped_date: Day | None = None
    unit: Code | None = Field(None, description="The SKU's purchase unit, or a word for a piece.")
    status: Code | None = None


class Batch(Given, Generic[Row]):
    items: list[Row] = Field(min_length=1, max_length=limits.BATCH_ROWS)


class WithStatuses(Given):
    statuses: dict[Code, Code] | None = Field(None, description="What other status words mean.")


class Placed(Batch[Row], Generic[Row]):
    location: Code | None = Field(None, description="Where the rows are that name none.")


class SkuBatch(Batch[Sku], WithStatuses):
    pass


class DemandBatch(Placed[Demand], WithStatuses):
    source: Code | None = Field(None, description="The sales channel. Channels add up.")
    period: Literal["day", "week", "month"] | None = Field(None, description="What a row covers.")
    replace: StrictBool = Field(False, description="First clear the source over these dates.")
    negative: Literal["issues", "returns"] | None = Field(None, description="What those rows are.")


class StockBatch(Placed[Stock], WithStatuses):
    replace: StrictBool = Field(False, description="Set the other items at these locations to 0.")


class OrderBatch(Placed[OrderLine], WithStatuses):
    replace: StrictBool = Field(False, description="Close the open lines that are not in these.")


class Stored(BaseModel):
    """`rows` counts those that were sent. The other counts are of stored rows."""

    rows: int
    added: int
    changed: int
    unchanged: int
    removed: int
    closed: int
    notes: list[str]
    warnings: list[str] = Field(description="Why these may be the wrong rows. They were stored.")
    import_id: int | None = Field(description="For an undo.")


@router.post("/skus")
def write_skus(batch: SkuBatch, site: TheSite) -> Stored:
    """Update the fields that are given and not null."""
    return store(site, "skus", batch)


@router.post("/demand")
def write_demand(batch: DemandBatch, site: TheSite) -> Stored:
    """Rows of one item and day add up, and the sum replaces that item, day and source."""
    return store(site, "demand", batch)


@router.post("/stock")
def write_stock(batch: StockBatch, site: TheSite) -> Stored:
    """Rows of one item and day add up, and the sum replaces that item and day."""
    return store(site, "stock", batch)


@router.post("/stockouts")
def write_stockouts(batch: Placed[Stockout], site: TheSite) -> Stored:
    """Days on which an item could not be sold."""
    return store(site, "stockouts", batch)


@router.post("/exclusions")
def write_exclusions(batch: Placed[Exclusion], site: TheSite) -> Stored:
    """One-off days to leave out of an item's statistics."""
    return store(site, "exclusions", batch)


@router.post("/orders")
def write_orders(batch: OrderBatch, site: TheSite) -> Stored:
    """Replace all lines of each order and item that is named. Quantity 0 cancels."""
    return store(site, "orders", batch)


def store(site: Site, kind: str, batch: Batch[Row]) -> Stored:
    # In a list, null is a blank cell, which unsets what is stored.
    options = batch.model_dump(exclude_unset=True, exclude_none=not KINDS[kind].is_list)
    rows = pl.DataFrame(options.pop("items"), infer_schema_length=None)
    try:
        summary = import_rows(
            site.database, site.config, kind, rows, ImportOptions(name="items", **options)
        )
    except Refusal as refusal:
        raise type(refusal)(_without_flags(str(refusal))) from None
    notes = [*map(_without_flags, summary.notes)]
    return Stored(
        rows=len(batch.items),
        notes=notes,
        warnings=summary.warnings,
        import_id=summary.import_id,
        added=summary.changes.added,
        changed=summary.changes.changed,
        unchanged=summary.changes.unchanged,
        removed=summary.changes.removed,
        closed=summary.changes.closed,
    )


def _without_flags(message: str) -> str:
    """A message for the command line, with its remedies as a batch has them."""
    for flag, field in FLAGS_AS_FIELDS.items():
        message = re.sub(flag, field, message)
    return message
