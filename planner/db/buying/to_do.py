"""The rows that say what is to be done about an item, with what its plan knows of it."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypedDict


class PricedLine(TypedDict):
    item_id: int
    supplier_id: int | None
    order_quantity: float
    unit_cost: float | None
    has_changed: bool  # its quantity is no longer the plan's, and so may have another price
    to_check: bool


class AlertCost(PricedLine):
    """A row of check_alert_costs.sql."""

    id: int


class ToDo(PricedLine):
    """What the two statements below have in common."""

    alert_id: int | None  # None for a top-up
    state: str
    sku: str
    name: str | None
    location: str
    supplier: str | None
    from_location: str | None
    pack_size: float | None
    purchase_unit: str | None
    on_hand: float
    reserved: float | None
    expiring: float
    linked_position: float | None
    downstream_position: float | None
    inventory_position: float
    reorder_point: float
    promised: float | None
    stockout_date: date | None
    faster_supplier: str | None
    extra_cost: float | None
    spare_elsewhere: float | None
    warnings: str | None


class ListedLine(ToDo):
    """A row of buy_list.sql."""

    action: str
    order_on: date | None
    offer_chosen: str | None
    supplier_sku: str | None
    faster_quantity: float | None


class ItemToDo(ToDo):
    """A row of item_to_do.sql."""

    kind: str


class ListGaps(NamedTuple):
    """The row of buy_list_gaps.sql."""

    uncounted: int
    joined: int


class SupplierGroup(NamedTuple):
    """A row of today_suppliers.sql."""

    supplier: str | None
    supplier_id: int
    snoozed: bool
    by_kind: dict[str, int]
    items: int
    fingerprint: int | None  # None if it has nothing to buy
    stockout_date: date | None
    days_of_cover: float | None


@dataclass(frozen=True)
class GroupPrices:
    """A row of today_prices.sql. Each list has one value for each line."""

    fingerprint: int
    supplier_id: int | None
    item_ids: list[int]
    quantities: list[float]
    unit_costs: list[float | None]
    to_check: list[bool]
    have_changed: list[bool]
