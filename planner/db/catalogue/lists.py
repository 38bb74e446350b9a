"""Read and remove the rows of the kinds that can be listed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from planner.db.tables import (
    closures,
    events,
    exclusions,
    items,
    kits,
    layouts,
    locations,
    offers,
    own_forecasts,
    promised_lines,
    rates,
    run_log,
    skus,
    stock_figures,
    stockouts,
    supplier_terms,
    suppliers,
    supply_routes,
)
from planner.presenting.rows import Rows

Filters = Mapping[str, object]
"""The value that each named column must have. None stands for a blank."""


@dataclass(frozen=True)
class Listing:
    table: sa.Table
    joined: sa.FromClause
    columns: Mapping[str, sa.ColumnElement[Any]]  # as in a file, in the order to sort by
    key: tuple[str, ...]  # the columns that tell one row from the others
    title: str | None = None  # of one that is no kind of file, but a column of one
    emptied: tuple[str, ...] = ()  # by removing, if the row stays
    is_large: bool = False  # so that it is counted only when asked for
    goes_whole: bool = False  # with all that is stored about it
    shown: tuple[sa.ColumnElement[bool], ...] = ()  # what a row of the table must meet to be one

    def where(self, only: Filters) -> list[sa.ColumnElement[bool]]:
        return [*self.shown, *(_matches(self.columns[name], value) for name, value in only.items())]


def _named(columns: Iterable[sa.Column[Any]]) -> dict[str, sa.ColumnElement[Any]]:
    return {column.name: column for column in columns}


def _by_item_and_day(table: sa.Table, *values: str, is_large: bool = False) -> Listing:
    key = {"sku": skus.c.sku, "location": locations.c.location, "date": table.c.day}
    joined = table.join(items).join(skus).join(locations)
    return Listing(
        table, joined, key | _named(table.c[name] for name in values), tuple(key), is_large=is_large
    )


def _skus_with(name: str, title: str) -> Listing:
    columns, filled = _named(skus.c["sku", name]), (skus.c[name].is_not(None),)
    return Listing(skus, skus, columns, ("sku",), title, emptied=(name,), shown=filled)


# An order that is a sale too stops counting once its day has passed, for the latest run as well.
_LAST_RUN = sa.select(run_log.c.as_of).order_by(run_log.c.id.desc()).limit(1)
PLANNED_FROM = sa.func.least(_LAST_RUN.scalar_subquery(), sa.func.current_date())
other_sku, other_location = skus.alias(), locations.alias()
LISTINGS = {
    "skus": Listing(
        skus,
        skus.outerjoin(suppliers),
        _named([*skus.c["sku", "name", "category"], suppliers.c.supplier])
        | _named(skus.c["unit_cost", "active"]),
        ("sku",),
        goes_whole=True,
    ),
    "places": Listing(
        locations,
        locations,
        _named([locations.c.location]),
        ("location",),
        title="Places",
        goes_whole=True,
    ),
    "replacements": Listing(
        skus,
        skus.join(other_sku, other_sku.c.id == skus.c.replaced_by_id),
        {"sku": skus.c.sku, "replaced_by": other_sku.c.sku} | _named([skus.c.conversion_factor]),
        ("sku", "replaced_by"),
        title="Replaced SKUs",
        emptied=("replaced_by_id", "conversion_factor"),
    ),
    "likenesses": Listing(
        skus,
        skus.join(other_sku, other_sku.c.id == skus.c.planned_like_id),
        {"sku": skus.c.sku, "planned_like": other_sku.c.sku} | _named([skus.c.like_factor]),
        ("sku", "planned_like"),
        title="SKUs planned like another",
        emptied=("planned_like_id", "like_factor"),
    ),
    "last_days": _skus_with("active_until", "Last days of sale"),
    "shelf_lives": _skus_with("shelf_life_days", "Shelf lives"),
    "kits": Listing(
        kits,
        kits.join(skus, skus.c.id == kits.c.kit_id).join(
            other_sku, other_sku.c.id == kits.c.component_id
        ),
        {"kit": skus.c.sku, "component": other_sku.c.sku, "quantity": kits.c.quantity}
        | {"phantom": sa.func.coalesce(kits.c.phantom, skus.c.phantom, False)},
        ("kit", "component"),
    ),
    "locations": Listing(
        supply_routes,
        supply_routes.join(locations, locations.c.id == supply_routes.c.location_id).join(
            other_location, other_location.c.id == supply_routes.c.supplied_from_id
        ),
        {"location": locations.c.location, "supplied_from": other_location.c.location}
        | _named([supply_routes.c.transit_days]),
        ("location", "supplied_from"),
    ),
    "rates": Listing(rates, rates, _named(rates.c), ("currency",)),
    "suppliers": Listing(
        supplier_terms,
        supplier_terms.join(suppliers),
        _named(
            [
                suppliers.c.supplier,
                *supplier_terms.c["order_days", "min_order_value", "email", "currency"],
                supplier_terms.c.payment_days,
            ]
        ),
        ("supplier",),
    ),
    "offers": Listing(
        offers,
        offers.join(skus).join(suppliers, suppliers.c.id == offers.c.supplier_id),
        _named([skus.c.sku, suppliers.c.supplier, offers.c.min_order_quantity])
        | _named(offers.c["unit_cost", "lead_time_days", "pack_size", "supplier_sku"])
        | _named(offers.c["currency", "discount_percent", "price_per", "unit", "unit_size"])
        | _named(offers.c["valid_from", "valid_to", "active"]),
        ("sku", "supplier", "min_order_quantity", "unit_size", "valid_from", "valid_to", "active"),
    ),
    "closures": Listing(
        closures,
        closures.join(suppliers),
        _named([suppliers.c.supplier, *closures.c["start_date", "end_date"]]),
        ("supplier", "start_date"),
    ),
    "customer_orders": Listing(
        promised_lines,
        promised_lines.join(items).join(skus).join(locations),
        {"order_number": sa.func.nullif(promised_lines.c.order_number, "", type_=sa.Text)}
        | _named([skus.c.sku, locations.c.location])
        | _named(promised_lines.c["due_date", "quantity", "customer"]),
        ("order_number", "sku", "location", "due_date"),
        shown=(~promised_lines.c.is_a_sale | (promised_lines.c.due_date >= PLANNED_FROM),),
    ),
    "events": Listing(
        events,
        events.outerjoin(skus).outerjoin(locations),
        _named([events.c.name, skus.c.sku, events.c.category, locations.c.location])
        | _named(events.c["start_date", "end_date", "factor"]),
        ("name", "sku", "category", "location", "start_date"),
    ),
    "forecasts": Listing(
        own_forecasts,
        own_forecasts.join(items).join(skus).join(locations),
        {
            "sku": skus.c.sku,
            "location": locations.c.location,
            "date": own_forecasts.c.day,
            "period": own_forecasts.c.period,
            "quantity": own_forecasts.c.quantity,
        },
        ("sku", "location", "date", "period"),
    ),
    "stockouts": _by_item_and_day(stockouts),
    "exclusions": _by_item_and_day(exclusions, "reason"),
    "stock": _by_item_and_day(stock_figures, "on_hand", "reserved", "incoming", is_large=True),
    "layouts": Listing(
        layouts,
        layouts,
        _named(layouts.c["kind", "file", "header", "reading"]),
        ("kind", "file", "header"),
        title="Remembered layouts",
    ),
}


def read(
    connection: sa.Connection, kind: str, only: Filters, offset: int = 0, limit: int | None = None
) -> Rows:
    listing = LISTINGS[kind]
    order = (column.nulls_first() for column in listing.columns.values())
    query = _chosen(listing, only, *listing.columns.values()).order_by(*order)
    return Rows(list(listing.columns), connection.execute(query.offset(offset).limit(limit)).all())


def size(connection: sa.Connection, kind: str, only: Filters) -> int:
    return int(connection.scalar(_chosen(LISTINGS[kind], only, sa.func.count())) or 0)


def ids(connection: sa.Connection, kind: str, only: Filters) -> list[int]:
    listing = LISTINGS[kind]
    return list(connection.scalars(_chosen(listing, only, listing.table.c.id)))


def remove(connection: sa.Connection, kind: str, only: Filters) -> int:
    listing = LISTINGS[kind]
    key = list(listing.table.primary_key)
    chosen = sa.tuple_(*key).in_(_chosen(listing, only, *key).correlate(None))
    if listing.emptied:
        return connection.execute(
            listing.table.update().where(chosen).values(dict.fromkeys(listing.emptied))
        ).rowcount
    return connection.execute(listing.table.delete().where(chosen)).rowcount


def _chosen(listing: Listing, only: Filters, *columns: sa.ColumnElement[Any]) -> sa.Select[Any]:
    return sa.select(*columns).select_from(listing.joined).where(*listing.where(only))


def _matches(column: sa.ColumnElement[Any], value: object) -> sa.ColumnElement[bool]:
    if isinstance(value, str):
        return sa.func.planner.code_key(column) == sa.func.planner.code_key(value)
    return column == value
