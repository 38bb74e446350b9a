"""POST, GET and DELETE the kinds whose rows are kept as they are given."""

from typing import Annotated, Any, Generic, Literal

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field, StrictBool, create_model

from planner.use_cases.loading.stored_lists import key_of, list_stored, remove_stored
from planner.web import limits
from planner.web.api.batches import Batch, OfAnItem, Placed, Stored, WithStatuses, store
from planner.web.api.shapes import (
    Amount,
    Code,
    Day,
    Given,
    Number,
    Page,
    Paging,
    Row,
    Text,
    next_page,
    refusals,
)
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, max_body_size=limits.BATCH_BYTES, tags=["data"])

Period = Literal["day", "week", "month"]


class StoredSku(BaseModel):
    sku: str
    name: str | None
    category: str | None
    supplier: str | None
    unit_cost: float | None
    active: bool


class Place(BaseModel):
    """Any location. Removing it removes its sales, stock and orders too."""

    location: str


class Replacement(BaseModel):
    sku: str
    replaced_by: str
    conversion_factor: float | None


class Likeness(BaseModel):
    sku: str
    planned_like: str
    like_factor: float | None


class LastDay(BaseModel):
    sku: str
    active_until: Day


class ShelfLife(BaseModel):
    sku: str
    shelf_life_days: float


class KitPart(Given):
    kit: Code
    component: Code
    quantity: Amount
    phantom: StrictBool | None = Field(None, description="Never assembled, so it has no stock.")


class Location(Given):
    location: Code
    supplied_from: Code | None = Field(description="Null for one that buys for itself.")
    transit_days: Amount | None = None


class Rate(Given):
    currency: Code
    rate: Amount = Field(description="The worth of one unit in the company's own currency.")


class Supplier(Given):
    supplier: Code
    order_days: Code | None = Field(None, description='Weekdays, as in "Mon Thu".')
    min_order_value: Amount | None = None
    email: Code | None = None
    currency: Code | None = Field(None, description="Of its orders, minimum value and offers.")
    payment_days: Number | None = Field(
        None, ge=-3650, le=3650, description="Days after delivery. Negative if it is paid before."
    )


class Offer(Given):
    sku: Code
    supplier: Code
    supplier_sku: Code | None = None
    unit_cost: Amount | None = None
    lead_time_days: Amount | None = None
    pack_size: Amount | None = None
    min_order_quantity: Amount | None = None
    currency: Code | None = Field(None, description="The supplier's, if it is null.")
    discount_percent: Amount | None = None
    price_per: Amount | None = Field(None, description="The price is for so many units.")
    unit: Code | None = Field(None, description="Of the price and the minimum, such as box.")
    unit_size: Amount | None = Field(None, description="The stock units in one `unit`.")
    valid_from: Day | None = None
    valid_to: Day | None = None
    active: StrictBool | None = None


class Closure(Given):
    supplier: Code
    start_date: Day
    end_date: Day


class CustomerOrder(OfAnItem):
    order_number: Code
    due_date: Day
    quantity: Amount = Field(description="What was ordered. The order's sales come off it.")
    customer: Text | None = None
    status: Code | None = None
    open_quantity: Amount | None = Field(None, description="What is still to ship.")
    shipped_quantity: Amount | None = None


class StoredCustomerOrder(BaseModel):
    order_number: str | None = Field(description="Null if a sales file with none gave it.")
    sku: str
    location: str
    due_date: Day
    quantity: float = Field(description="What was open as it was given, before any later sales.")
    customer: str | None


class Event(Given):
    name: Code
    sku: Code | None = None
    category: Code | None = None
    location: Code | None = None
    start_date: Day
    end_date: Day
    factor: Amount | None = Field(None, description="Learned from past events if it is null.")


class Forecast(OfAnItem):
    date: Day
    quantity: Amount


class StoredForecast(Forecast):
    period: Period


class ItemDay(BaseModel):
    sku: str
    location: str
    date: Day


class ExcludedDay(ItemDay):
    reason: str | None


class StockFigure(ItemDay):
    on_hand: float
    reserved: float
    incoming: float


class Layout(BaseModel):
    kind: str
    file: str = Field(description="The file with which it was learned.")
    header: str
    reading: str = Field(description="How files with that header are read, in words.")


class Whole(Batch[Row], Generic[Row]):
    replace: StrictBool = Field(False, description="Remove the stored rows that are not in these.")


class ForecastBatch(Placed[Forecast], Whole[Forecast]):
    period: Period | None = Field(None, description="What a row covers.")


class CustomerOrderBatch(Placed[CustomerOrder], Whole[CustomerOrder], WithStatuses):
    pass


class Removing(Given):
    all: bool = Field(False, description="Remove every row.")


class Removed(BaseModel):
    removed: int
    removal_id: int | None = Field(description="POST /imports/{id}/undo takes it back.")


@router.post("/kits")
def write_kits(batch: Whole[KitPart], site: TheSite) -> Stored:
    """The rows of a kit replace all its stored ones."""
    return store(site, "kits", batch)


@router.post("/locations")
def write_locations(batch: Whole[Location], site: TheSite) -> Stored:
    """Which location supplies which."""
    return store(site, "locations", batch)


@router.post("/rates")
def write_rates(batch: Whole[Rate], site: TheSite) -> Stored:
    """Exchange rates."""
    return store(site, "rates", batch)


@router.post("/suppliers")
def write_suppliers(batch: Whole[Supplier], site: TheSite) -> Stored:
    """A field that no row gives is left as it is stored."""
    return store(site, "suppliers", batch)


@router.post("/offers")
def write_offers(batch: Whole[Offer], site: TheSite) -> Stored:
    """The rows of a SKU and supplier replace all its price breaks."""
    return store(site, "offers", batch)


@router.post("/closures")
def write_closures(batch: Whole[Closure], site: TheSite) -> Stored:
    """Each replaces the stored closures of its supplier that it overlaps."""
    return store(site, "closures", batch)


@router.post("/customer_orders")
def write_customer_orders(batch: CustomerOrderBatch, site: TheSite) -> Stored:
    """The rows of an order and item replace all its stored lines. Quantity 0 ends one."""
    return store(site, "customer_orders", batch)


@router.post("/events")
def write_events(batch: Whole[Event], site: TheSite) -> Stored:
    """Each replaces the stored events of its name and scope that it overlaps."""
    return store(site, "events", batch)


@router.post("/forecasts")
def write_forecasts(batch: ForecastBatch, site: TheSite) -> Stored:
    """Each replaces its item's stored rows that it overlaps, unless they are longer."""
    return store(site, "forecasts", batch)


def _add_routes(kind: str, row: type[BaseModel]) -> None:
    value = Field(None, max_length=255, description="Only rows with this. Empty for a blank.")
    chosen_by: dict[str, Any] = dict.fromkeys(key_of(kind), (str | None, value))
    listing: Any = create_model(f"List{kind.title()}", __base__=Paging, **chosen_by)
    removing: Any = create_model(f"Remove{kind.title()}", __base__=Removing, **chosen_by)
    page: Any = Page.__class_getitem__(row)

    def only(query: BaseModel) -> dict[str, str]:
        return query.model_dump(include=set(chosen_by), exclude_none=True)

    @router.get(f"/{kind}", name=f"list_{kind}", response_model=page)
    def get(request: Request, site: TheSite, query: Annotated[listing, Query()]) -> object:
        rows = list_stored(site.database, kind, only(query), query.place, query.limit + 1)
        more = next_page(request, query.place + query.limit) if len(rows) > query.limit else None
        return {"items": rows.records()[: query.limit], "next": more}

    @router.delete(f"/{kind}", name=f"remove_{kind}", responses=refusals(404, 409))
    def delete(site: TheSite, query: Annotated[removing, Query()]) -> Removed:
        removed = remove_stored(site.database, kind, only(query), everything=query.all)
        return Removed(removed=removed.rows, removal_id=removed.removal_id)


_add_routes("skus", StoredSku)
_add_routes("places", Place)
_add_routes("stockouts", ItemDay)
_add_routes("replacements", Replacement)
_add_routes("likenesses", Likeness)
_add_routes("last_days", LastDay)
_add_routes("shelf_lives", ShelfLife)
_add_routes("kits", KitPart)
_add_routes("locations", Location)
_add_routes("rates", Rate)
_add_routes("suppliers", Supplier)
_add_routes("offers", Offer)
_add_routes("closures", Closure)
_add_routes("customer_orders", StoredCustomerOrder)
_add_routes("events", Event)
_add_routes("forecasts", StoredForecast)
_add_routes("exclusions", ExcludedDay)
_add_routes("stock", StockFigure)
_add_routes("layouts", Layout)
