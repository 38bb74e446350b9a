"""The rows that an explanation is made from. db/tables/results.py says what the columns mean."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NotRequired, TypedDict


class Source(TypedDict):
    """An item whose sales are part of another's demand."""

    sku: str
    sku_id: int
    location: str
    share: float


class StoredEvent(TypedDict):
    name: str
    first_day: int
    last_day: int
    learned: bool
    factor: float
    adds: float
    share: NotRequired[float]


class ItemPlan(TypedDict):
    """A row of explain_item.sql, as far as code reads it."""

    run_id: int
    as_of: date
    model: dict[str, Any]
    settings: dict[str, tuple[float | str, str]] | None

    item_id: int
    sku_id: int
    location_id: int
    sku: str
    name: str | None
    location: str
    joined_locations: str | None
    joined_item_ids: list[int] | None
    role: str | None
    sources: list[Source] | None
    counts_as: dict[str, float] | None
    planned_like: str | None
    like_factor: float | None
    borrowed_share: float | None

    demand_period: str
    demand_days: int
    window_end: date | None
    avg_daily_demand: float
    std_daily_demand: float
    max_daily_demand: float
    abc_class: str
    xyz_class: str | None

    own_daily_demand: float | None
    one_off_units: float | None
    one_offs_factor: float | None
    newness_factor: float | None
    expected_daily_demand: float
    lead_time_demand: float
    lead_time_demand_low: float | None
    lead_time_demand_high: float | None
    demand_dispersion: float | None

    # These are null for an item whose expected demand is the same on every day.
    usual_daily_demand: float | None
    weeks: list[float] | None
    weekdays: list[float] | None
    shaped_batch: float | None
    by_weekdays: float | None
    by_season: float | None
    by_own_forecast: float | None
    events: list[StoredEvent] | None
    falls_on: date | None
    falls_to: float | None
    dated_days: list[int] | None
    dated_quantities: list[float] | None
    last_day: date | None

    supplier_id: int | None
    supplier: str | None
    from_location: str | None
    offer_chosen: str | None
    order_on: date | None
    order_gap_days: float | None
    closed_days: float | None
    lead_time_source: str
    lead_time_lines: int
    avg_lead_time_days: float
    std_lead_time_days: float
    max_lead_time_days: float
    overdue_orders: int | None
    overdue_days: float | None
    faster_supplier: str | None
    faster_extra_cost: float | None

    method: str
    service_level: float
    lost_sale_cost: float | None
    surplus_days: float | None
    lost_before_arrival: float | None
    too_late: float | None
    source_shortfall: float | None
    promised: float | None
    brought_forward: float | None
    raw_safety_stock: float
    safety_stock: float
    reorder_point: float
    order_up_to: float
    covered_by_kits: float | None

    counted: float | None
    counted_on: date | None
    on_hand: float | None
    reserved: float | None
    on_order: float
    unlisted_incoming: float | None
    takes_back_orders: bool | None
    shelf_life_days: float | None
    expiring_quantity: float | None
    expiring_later: float | None
    expires_on: date | None
    linked_on_hand: float | None
    linked_position: float | None
    downstream_position: float | None
    passing_lack: float | None
    inventory_position: float | None
    days_of_cover: float | None
    stockout_date: date | None
    excess_quantity: float | None
    excess_on_order: float | None
    spare_elsewhere: float | None

    action: str
    warnings: str | None
    order_quantity: float | None
    unbroken_quantity: float | None
    most_that_sells: float | None
    sent_otherwise: float | None
    pack_size: float | None
    min_order_quantity: float | None
    unit_cost: float | None
    entry_cost: float | None


class Figures(ItemPlan):
    """With its settings, and the steps that a plan does not store: see `with_settings`."""

    service_measure: str
    review_days: float
    order_cover_days: float
    holding_rate: float
    stockout_cost: float | None
    order_cost: float | None
    max_level: float | None
    rounding: float
    excess_days: float
    protection_days: float
    batch: float


class InactiveStock(TypedDict):
    """A row of explain_inactive.sql, as far as code reads it."""

    sku: str
    name: str | None
    location: str
    as_of: date
    role: str | None
    joined_locations: str | None
    counted_on: date | None
    on_hand: float | None
    reserved: float | None
    linked_on_hand: float | None
    on_order: float
    avg_daily_demand: float
    days_of_cover: float | None
    excess_quantity: float
    excess_value: float | None
    excess_on_order: float


@dataclass(frozen=True)
class SkuLink:
    """One of a kit or a replaced SKU counts as `quantity` of the target."""

    sku_id: int
    target_id: int
    quantity: float
    is_kit: bool


@dataclass(frozen=True)
class Shop:
    """The same SKU at a location that the item's supplies."""

    location: str
    inventory_position: float | None
    passing_lack: float
    reorder_point: float
    most_for_source: float | None
    action: str
    order_quantity: float | None


@dataclass(frozen=True)
class LinkedStock:
    """Of a kit or a replaced SKU at the item's location, in its own units."""

    sku_id: int
    sku: str
    role: str
    on_hand: float
    takes_back_orders: bool
    expiring: float
    reserved: float
    on_order: float
    linked_position: float


@dataclass(frozen=True)
class Relatives:
    links: list[SkuLink]  # all that lead to the item's SKU, over any number of others
    stocks: list[LinkedStock]
    shops: list[Shop]


@dataclass(frozen=True)
class Terms:
    """Those of a supplier for one quantity."""

    unit_cost: float | None
    pack_size: float | None
    min_order_quantity: float | None
