"""What a supplier asks for a quantity, and when it would deliver, by the plan's own rules."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import Any, NamedTuple, TypeVar, get_type_hints

import numpy as np
import sqlalchemy as sa

from planner.db.buying.to_do import (
    PricedLine,
)
from planner.db.copying.packed import integer_array, read_columns
from planner.db.running.inputs import read_offers, read_suppliers
from planner.db.tables import run_log
from planner.planning.arrays import Columns, Floats, Ints, LongInts, Texts, day_number, texts
from planner.planning.formulas import whole_days
from planner.planning.inputs import Offers
from planner.planning.periods import each_day
from planner.planning.supply.price_lists import SkuTerms, price_lists, rows_for

AS_OFFERED = "price currency rate supplier_sku pack_size min_order_quantity".split()

Line = TypeVar("Line", bound=PricedLine)


class Wanted(NamedTuple):
    item_id: int
    supplier_id: int | None
    quantity: float


@dataclass(frozen=True)
class Quote:
    """One row of Quotes, with None for all that is not known."""

    unit_cost: float | None
    price: float | None
    currency: str | None
    supplier_sku: str | None
    pack_size: float | None
    min_order_quantity: float | None
    lead_time_days: float


@dataclass(frozen=True)
class Quotes(Columns):
    """NaN or None where it is not known."""

    unit_cost: Floats  # in the company's currency
    price: Floats  # as quoted
    currency: Texts  # of the price. None for the company's own.
    supplier_sku: Texts
    pack_size: Floats
    min_order_quantity: Floats
    lead_time_days: Floats  # on which the supplier is open

    def each(self) -> list[Quote]:
        columns = (getattr(self, field.name).tolist() for field in fields(Quote))
        known = ([None if value != value else value for value in column] for column in columns)
        return [Quote(*row) for row in zip(*known, strict=True)]


@dataclass(frozen=True)
class _Planned(Columns):
    planned_supplier_id: Ints
    planned_quantity: Floats
    planned_days: Floats


def quote(
    connection: sa.Connection,
    run_id: int,
    item_ids: Sequence[int] | Ints,
    supplier_ids: Sequence[int] | Ints,
    quantities: Sequence[float] | Floats,
) -> Quotes:
    """For lines of items that are in that run's plan. A supplier id of 0 is none."""
    item_id, supplier_id = (np.asarray(each, np.int64) for each in (item_ids, supplier_ids))
    quantity = np.asarray(quantities, np.float64)
    skus, planned = _read_lines(connection, run_id, item_id)
    as_of = connection.execute(sa.select(run_log.c.as_of).filter_by(id=run_id)).scalar_one()
    offers = price_lists(_offers_of_lines(connection, as_of, item_id, supplier_id), skus)
    offer = offers[rows_for(offers, quantity)]

    as_planned = supplier_id == planned.planned_supplier_id
    found: dict[str, Any] = {"supplier_sku": texts(len(item_id), "")}
    for name in AS_OFFERED:
        if name not in found:
            found[name] = np.where(
                as_planned, getattr(skus, name), "" if name == "currency" else np.nan
            )
        found[name][offer.item] = getattr(offer, name)
    named = offers[offers.supplier_sku != ""][::-1]  # a break need not repeat the code
    unnamed = found["supplier_sku"][named.item] == ""
    found["supplier_sku"][named.item[unnamed]] = named.supplier_sku[unnamed]

    # The plan's lead time may be learned or set. It holds for the route that the plan took.
    days = planned.planned_days.copy()
    planned_offer = offers[rows_for(offers, planned.planned_quantity)]
    same_route = as_planned[offer.item] & (offer.lead_time_days == planned_offer.lead_time_days)
    other = offer[~same_route & ~np.isnan(offer.lead_time_days)]
    days[other.item] = other.lead_time_days

    for name in ("currency", "supplier_sku"):
        found[name] = np.array([text or None for text in found[name]], dtype=object)
    return Quotes(unit_cost=found["price"] * found.pop("rate"), lead_time_days=days, **found)


def for_lines(connection: sa.Connection, run_id: int, lines: Sequence[Wanted]) -> list[Quote]:
    if not lines:
        return []
    item_ids, supplier_ids, quantities = zip(*lines, strict=True)
    or_none = [supplier_id or 0 for supplier_id in supplier_ids]
    return quote(connection, run_id, item_ids, or_none, quantities).each()


def wanted_by(line: PricedLine) -> Wanted:
    return Wanted(line["item_id"], line["supplier_id"], line["order_quantity"])


def repriced(connection: sa.Connection, run_id: int, lines: list[Line]) -> list[Line]:
    """Lines with the plan's `unit_cost`, but at their own quantity where that `has_changed`."""
    changed = [line for line in lines if line["has_changed"]]
    quoted = for_lines(connection, run_id, [*map(wanted_by, changed)])
    for line, terms in zip(changed, quoted, strict=True):
        line["unit_cost"] = terms.unit_cost
    return lines


def arrival(
    connection: sa.Connection,
    supplier_ids: Sequence[int] | Ints,
    placed_on: date,
    lead_time_days: Sequence[float] | Floats,
) -> Floats:
    """The days until an order is due, with those of the closures that it is under way during."""
    supplier_id, days = np.asarray(supplier_ids, np.int64), np.asarray(lead_time_days, np.float64)
    placed, whole = (
        np.full(len(supplier_id), day_number(placed_on)),
        whole_days(np.nan_to_num(days)),
    )
    return days + read_suppliers(connection).delay(supplier_id, placed, whole)


def _read_lines(connection: sa.Connection, run_id: int, item_id: Ints) -> tuple[SkuTerms, _Planned]:
    kinds = get_type_hints(SkuTerms) | get_type_hints(_Planned) | {"place": LongInts}
    columns = read_columns(
        connection, "quote_lines", kinds, run_id=run_id, item_ids=integer_array(item_id)
    )
    order = np.argsort(columns["place"])
    return (
        SkuTerms(*(columns[field.name][order] for field in fields(SkuTerms))),
        _Planned(*(columns[field.name][order] for field in fields(_Planned))),
    )


def _offers_of_lines(
    connection: sa.Connection, as_of: date, item_id: Ints, supplier_id: Ints
) -> Offers:
    """Of each line's own supplier, with the number of the line for `item`."""
    distinct, item = np.unique(item_id, return_inverse=True)
    offers = read_offers(connection, distinct, as_of)
    offers = offers[np.argsort(offers.item, kind="stable")]
    first, stop = np.searchsorted(offers.item, [item, item + 1])
    line, row = each_day(first, stop - 1)
    offers = offers[row]
    offers.item[:] = line
    return offers[offers.supplier_id == supplier_id[line]]
