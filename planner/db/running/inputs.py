"""Read what planning needs, for one chunk of items at a time."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import date
from typing import Any, TypeVar, cast

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.calendars.countries import moving_days
from planner.db.copying.bulk import read_frame
from planner.db.copying.packed import in_blocks, integer_array, read_in_blocks
from planner.db.database import Database
from planner.db.running.demand_packs import read_demand
from planner.db.statements import execute
from planner.planning.arrays import (
    NEVER,
    Columns,
    Flags,
    Ints,
    as_date,
    day_number,
    texts,
)
from planner.planning.assemble import assemble
from planner.planning.inputs import (
    Change,
    CustomerOrders,
    EmptyFigures,
    Inputs,
    ItemDays,
    Items,
    Links,
    Lots,
    Offers,
    OrderLines,
    OwnForecasts,
    RunParameters,
)
from planner.planning.network.joining import choose_hosts
from planner.planning.network.launches import with_borrowers, with_demand_to_come
from planner.planning.network.linking import link
from planner.planning.periods import DAYS_TO_LEARN_FROM, of_each
from planner.planning.settings.definitions import DEFAULTS
from planner.planning.terms import Suppliers

# The fields of Items that plan_items.sql does not give.
OF_RECORDS = """is_packed recorded first_demand last_demand first_stocked counted_on counted
    reserved incoming""".split()
WORKED_OUT = """planned unit_cost offer_chosen role inherits source_id planned_as set_aside
    borrowed_share""".split()
EARLIEST = day_number(date(1900, 1, 1))

Records = TypeVar("Records", bound=Columns)


def read_parameters(connection: sa.Connection, as_of: date, change: Change) -> RunParameters:
    found = execute(connection, "plan_parameters").one()
    history_days = found.history_days or DEFAULTS["history_days"]
    histories = {history_days, *(found.all_history_days or ()), change.settings.get("history_days")}
    windows = (found.longest_window, DEFAULTS["window_days"], change.settings.get("window_days"))
    return RunParameters(
        as_of=day_number(as_of),
        history_days=history_days,
        all_history_days=tuple(sorted(filter(None, histories))),
        longest_window=max(filter(None, windows)),
        typical_cost=1.0 if found.typical_cost is None else found.typical_cost,
        change=change,
        learned_events=tuple(found.learned_events),
        suppliers=read_suppliers(connection),
        moving_days=moving_days(found.country, as_of) if found.country else (),
    )


def read_suppliers(connection: sa.Connection) -> Suppliers:
    return Suppliers(read_frame(connection, "plan_terms"), read_frame(connection, "plan_closures"))


def export_snapshot(connection: sa.Connection) -> str:
    """A name by which other connections see the same moment, while this transaction lasts."""
    return str(connection.scalar(sa.select(sa.func.pg_export_snapshot())))


def read_chunk(
    ids: Ints, database: Database, snapshot: str, parameters: RunParameters, linked: bool
) -> Inputs:
    with database.snapshot(snapshot) as connection:
        inputs = read_inputs(connection, ids, parameters)
        return link(inputs) if linked else inputs


def read_inputs(
    connection: sa.Connection, ids: Ints, parameters: RunParameters, orders_until: date = date.min
) -> Inputs:
    """Each item of some whole families with its own records. `link` adds those of its relatives.

    Orders and receipts are those of the run's date, or of `orders_until` if that is later.
    """
    # Every query here follows an index, even while a table's statistics are out of date.
    connection.exec_driver_sql(
        "SET LOCAL enable_seqscan = off; SET LOCAL enable_bitmapscan = off;"
        "SET LOCAL enable_memoize = off;"
        "SET LOCAL enable_mergejoin = off; SET LOCAL max_parallel_workers_per_gather = 0"
    )
    as_of = as_date(parameters.as_of)
    where = {"blocks": in_blocks(ids), "as_of": as_of, "month": as_of.replace(day=1)}
    where["orders_until"] = max(as_of, orders_until)
    items, is_packed = _read_items(connection, where)

    def read(kind: type[Records], name: str) -> Records:
        return _read_records(connection, kind, name, items.item_id, where)

    # A window never ends before its item's last demand, so it needs no days before these.
    has_demand = items.last_demand < NEVER
    days = np.maximum(parameters.span, of_each(items.period, DAYS_TO_LEARN_FROM)) + 2 * items.period
    since = np.where(has_demand, items.last_demand - days, EARLIEST)
    where["since"] = as_date(since.min(initial=parameters.as_of))
    left_out, lines = read(ItemDays, "plan_left_out"), read(OrderLines, "plan_orders")
    forecasts = read(OwnForecasts, "plan_forecasts")
    links = read(Links, "plan_links")
    promised, lots = read(CustomerOrders, "plan_customer_orders"), read(Lots, "plan_lots")
    items = with_borrowers(items, links, parameters.as_of)
    to_come = with_demand_to_come(items, forecasts, promised)
    host = choose_hosts(items, links, to_come, lines.item, left_out.item)

    empty = read(EmptyFigures, "plan_empty_figures")
    empty = empty[empty.next_figure > since[host[empty.item]]]
    # Older sales still count against an old stock figure, or end an old stockout.
    np.minimum.at(since, host, items.counted_on - items.period[host])
    np.minimum.at(since, host[empty.item], empty.day - items.period[host[empty.item]])
    demand, sources = read_demand(connection, items, is_packed, since)

    item_ids = integer_array(ids)
    policies, events = (
        read_frame(connection, name, item_ids=item_ids, since=where["since"])
        for name in ("plan_policies", "plan_events")
    )
    offers = read(Offers, "plan_offers")
    stored = Inputs(
        items,
        demand,
        sources,
        left_out,
        empty,
        lines,
        lines,
        policies,
        events,
        forecasts,
        offers,
        links,
        promised,
        lots,
    )
    return assemble(stored, host, parameters.as_of)


def stop_forcing_indexes(connection: sa.Connection) -> None:
    """For a transaction that goes on after `read_inputs`."""
    connection.exec_driver_sql(
        "SET LOCAL enable_seqscan = on; SET LOCAL enable_bitmapscan = on;"
        "SET LOCAL enable_mergejoin = on"
    )


def read_offers(connection: sa.Connection, ids: Ints, as_of: date) -> Offers:
    """`ids` are in order."""
    where = {"blocks": in_blocks(ids), "as_of": as_of}
    return _read_records(connection, Offers, "plan_offers", ids, where)


def _read_records(
    connection: sa.Connection, kind: type[Records], name: str, ids: Ints, where: dict[str, Any]
) -> Records:
    kinds = _kinds_of(kind)
    rows = [field for field in ("item", "place") if kinds.pop(field, None)]
    columns = read_in_blocks(connection, name, {"item_id": Ints} | kinds, **where)
    item = np.searchsorted(ids, columns.pop("item_id"))
    columns.update(dict.fromkeys(rows, item))
    return kind(**columns)


def _read_items(connection: sa.Connection, where: dict[str, Any]) -> tuple[Items, Flags]:
    """In order of their ids, and each on its own: offers, links and hosts come later.

    Also which of them have packs that are up to date.
    """
    kinds = _kinds_of(Items) | {"is_packed": Flags}

    def read(name: str, columns: Iterable[str]) -> dict[str, NDArray[Any]]:
        own = {column: kinds[column] for column in ("item_id", *columns)}
        found = read_in_blocks(connection, name, own, **where)
        order = np.argsort(found["item_id"])
        return {column: values[order] for column, values in found.items()}

    described = [name for name in kinds if name not in (*OF_RECORDS, *WORKED_OUT)]
    stored = read("plan_items", described) | read("plan_item_records", OF_RECORDS)
    item_id, is_packed = stored["item_id"], stored.pop("is_packed")
    # A SKU that has no location anywhere is planned at `main`.
    has_a_location = np.isin(stored["sku_id"], stored["sku_id"][stored["recorded"]])
    items = Items(
        **stored,
        planned=stored["active"] & (stored["recorded"] | (stored["at_main"] & ~has_a_location)),
        unit_cost=stored["sku_price"] * stored["rate"],
        offer_chosen=texts(len(item_id), ""),
        role=texts(len(item_id), ""),
        inherits=np.zeros(len(item_id), dtype=bool),
        source_id=np.zeros_like(item_id),
        planned_as=item_id,
        set_aside=np.full(len(item_id), np.nan),
        borrowed_share=np.zeros(len(item_id)),
    )
    return items, is_packed


def _kinds_of(records: type[Columns]) -> dict[str, Any]:
    return {field.name: field.type for field in fields(cast(Any, records))}
