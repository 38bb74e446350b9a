"""What is stored about a single item."""

from datetime import date
from typing import NamedTuple, TypedDict

import sqlalchemy as sa

from planner.db.rows import row_as, rows_as
from planner.db.statements import execute
from planner.db.tables import (
    exclusions,
    items,
    locations,
    plan_projections,
    plan_shortfalls,
    promised_lines,
    revised_plans,
    stock_figures,
)
from planner.planning.explain.stored import (
    InactiveStock,
    ItemPlan,
    LinkedStock,
    Relatives,
    Shop,
    SkuLink,
)


class PastPlan(NamedTuple):
    """A row of item_past_plans.sql."""

    as_of: date
    reorder_point: float
    safety_stock: float


class ItemEvent(TypedDict):
    """A row of item_events.sql. The last three are None unless it is limited to one."""

    name: str
    start_date: date
    end_date: date
    factor: float | None
    category: str | None
    sku: str | None
    location: str | None


class StockFigure(NamedTuple):
    item_id: int
    location: str
    day: date
    on_hand: float
    reserved: float
    incoming: float


class Projection(NamedTuple):
    """Of its row of plan_projections."""

    due_days: list[int] | None
    quantities: list[float] | None
    stock: bytes | None


class Lot(NamedTuple):
    """A row of item_lots.sql."""

    location: str
    counted_on: date
    lot: str | None
    expiry_date: date | None
    quantity: float


def plans_of(connection: sa.Connection, sku: str, location: str | None) -> list[ItemPlan]:
    found = execute(connection, "explain_item", sku=sku, location=location)
    return rows_as(ItemPlan, found)


def inactive_stock_of(
    connection: sa.Connection, sku: str, location: str | None
) -> list[InactiveStock]:
    found = execute(connection, "explain_inactive", sku=sku, location=location)
    return rows_as(InactiveStock, found)


def relatives_of(connection: sa.Connection, plan: ItemPlan) -> Relatives:
    sku_id, here = plan["sku_id"], {"run_id": plan["run_id"], "location_id": plan["location_id"]}
    links = rows_as(SkuLink, execute(connection, "item_links", sku_id=sku_id))
    sku_ids = [link.sku_id for link in links]
    stocks = rows_as(LinkedStock, execute(connection, "item_linked_stock", sku_ids=sku_ids, **here))
    shops = rows_as(Shop, execute(connection, "item_shops", sku_id=sku_id, **here))
    return Relatives(links, stocks, shops)


def past_plans(connection: sa.Connection, item_id: int) -> list[PastPlan]:
    return rows_as(PastPlan, execute(connection, "item_past_plans", item_id=item_id))


def events_of(connection: sa.Connection, item_id: int, since: date) -> list[ItemEvent]:
    found = execute(connection, "item_events", item_id=item_id, since=since)
    return rows_as(ItemEvent, found)


def excluded_days(connection: sa.Connection, item_ids: list[int]) -> list[date]:
    query = sa.select(exclusions.c.day).where(exclusions.c.item_id.in_(item_ids))
    return list(connection.scalars(query))


def latest_figures(connection: sa.Connection, item_ids: list[int], most: int) -> list[StockFigure]:
    figures = stock_figures.c["item_id", "day", "on_hand", "reserved", "incoming"]
    query = sa.select(*figures, locations.c.location).where(items.c.id.in_(item_ids))
    query = query.select_from(stock_figures.join(items).join(locations))
    order = stock_figures.c.day.desc(), locations.c.key
    return rows_as(StockFigure, connection.execute(query.order_by(*order).limit(most)))


def projection(connection: sa.Connection, run_id: int, item_id: int) -> Projection | None:
    query = sa.select(*plan_projections.c[Projection._fields])
    return row_as(Projection, connection.execute(query.filter_by(run_id=run_id, item_id=item_id)))


def is_revised(connection: sa.Connection, item_id: int) -> bool:
    return bool(connection.scalar(sa.select(sa.exists().where(revised_plans.c.item_id == item_id))))


def customers(connection: sa.Connection, item_ids: list[int]) -> dict[tuple[str, date], str]:
    """By the number and the due date of their order."""
    lines = promised_lines.c
    query = sa.select(lines.order_number, lines.due_date, sa.func.min(lines.customer))
    query = query.where(lines.item_id.in_(item_ids)).group_by(lines.order_number, lines.due_date)
    query = query.having(sa.func.count(lines.customer.distinct()) == 1)
    return {(number, due): customer for number, due, customer in connection.execute(query)}


def shortfalls(
    connection: sa.Connection, run_id: int, item_ids: list[int]
) -> dict[tuple[str, date], float]:
    """What will be missing of each customer order, by its number and due date."""
    late = plan_shortfalls.c
    query = sa.select(late.order_number, late.due_date, sa.func.sum(late.short_quantity))
    query = query.where(late.run_id == run_id, late.item_id.in_(item_ids))
    query = query.group_by(late.order_number, late.due_date)
    return {(number, due): short for number, due, short in connection.execute(query)}


def lots(connection: sa.Connection, item_ids: list[int], as_of: date) -> list[Lot]:
    return rows_as(Lot, execute(connection, "item_lots", item_ids=item_ids, as_of=as_of))


def counts(connection: sa.Connection, item_ids: list[int], as_of: date) -> dict[date, float]:
    """For each day with a stock figure, the sum of the latest figures of these items."""
    query = sa.select(*stock_figures.c["day", "item_id", "on_hand"]).where(
        stock_figures.c.item_id.in_(item_ids), stock_figures.c.day <= as_of
    )
    latest, sums = {}, {}
    for figure in connection.execute(query.order_by(stock_figures.c.day)):
        latest[figure.item_id] = figure.on_hand
        sums[figure.day] = sum(latest.values())
    return sums
