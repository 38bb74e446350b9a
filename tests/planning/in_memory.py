"""Plan a few items without a database. Dates are days before the run.

    plan(A=Item([10] * 28, stock={1: 50}, unit_cost=2), method="normal")["A"]["reorder_point"]

A keyword that holds an item is its SKU, and any other is a global setting.
"""

import zlib
from dataclasses import dataclass, field, fields

import numpy as np
import polars as pl

from planner.compute.threads import in_threads
from planner.countries import moving_days
from planner.planning.arrays import NEVER, day_number
from planner.planning.assemble import assemble
from planner.planning.history.demand_rows import daily_totals, sources_of
from planner.planning.inputs import (
    EmptyFigures,
    Inputs,
    ItemDays,
    Items,
    Links,
    Offers,
    OrderLines,
    OwnForecasts,
    RunParameters,
)
from planner.planning.periods import DAY, MONTH
from planner.planning.pipeline import fit_catalogue
from planner.planning.settings.definitions import DEFAULTS, KEYS, WORDS, check_settings
from planner.planning.terms import CLOSURES, TERMS, Suppliers
from tests.catalogues import AS_OF

TODAY = day_number(AS_OF)


@dataclass
class Order:
    quantity: float
    placed: int
    came: int | None = None
    due: int | None = None
    po: int | None = None
    """For the parts of one order. Else each line is an order of its own."""


@dataclass
class Event:
    name: str
    first: int
    """Counted from the run's date, so negative in the past."""
    days: int
    factor: float | None = None
    sku: str | None = None
    category: str | None = None


@dataclass
class Item:
    sales: list = ()
    """Of consecutive days or weeks, the last of which ended yesterday, or of the last months."""
    stock: dict = field(default_factory=dict)
    orders: list = ()
    left_out: list = ()
    own: dict = field(default_factory=dict)
    """The settings of its SKU."""
    period: int = DAY
    forecast: list = ()
    """Rows of the first day, counted from the run's, the number of days, and the quantity."""
    supplier_id: int = 0
    offers: list = ()
    """Rows of supplier id, unit cost, lead time, pack size and minimum."""
    category: str = ""
    unit_cost: float = np.nan
    unit_price: float = np.nan
    pack_size: float = np.nan
    min_order_quantity: float = np.nan

    def rows(self):
        if self.period == MONTH:
            months = np.datetime64(AS_OF, "M") + np.arange(-len(self.sales), 0)
            starts = months.astype("M8[D]").astype(int).tolist()
            return [row for row in zip(starts, self.sales, strict=True) if row[1]]
        first = TODAY - self.period * len(self.sales)
        return [(first + self.period * n, units) for n, units in enumerate(self.sales) if units]


def plan(**given):
    """Each SKU's row of the plan, with that of its outlook."""
    skus = [sku for sku, value in given.items() if isinstance(value, Item)]
    inputs, parameters = inputs_of(**given)
    with in_threads([inputs], lambda: None) as chunks:
        [made] = fit_catalogue(chunks, parameters).plan().gather(lambda chunk: chunk)
    rows = made.rows.join(made.outlooks, "item_id", "left", maintain_order="left")
    return dict(zip(skus, rows.to_dicts(), strict=True))


def each(column, rows):
    return {sku: row[column] for sku, row in rows.items()}


def inputs_of(events=(), terms=(), closures=(), **given):
    """`terms` and `closures` are rows as in Suppliers, with days counted from the run's."""
    shop = {sku: value for sku, value in given.items() if isinstance(value, Item)}
    settings = check_settings({key: given[key] for key in given if key not in shop}).given()
    numbered = list(enumerate(shop.values()))
    items = _records(Items, [_item(n, sku, it) for n, (sku, it) in enumerate(shop.items())])
    sold = np.array([(n, *row) for n, it in numbered for row in it.rows()]).reshape(-1, 3)
    seller, day = sold[:, :2].T.astype(np.int64)
    sellers, row_count = np.unique(seller, return_counts=True)
    orders = _records(
        OrderLines,
        [
            (n, n, po, 0, _day(o.placed), _day(o.due), _day(o.came), float(o.quantity), False, 0)
            for n, it in numbered
            for line, o in enumerate(it.orders)
            for po in [-1 - line - 1000 * n if o.po is None else o.po]
        ],
    )
    stored = Inputs(
        items,
        daily_totals(items, seller, day, sold[:, 2] * 1.0),
        sources_of(items, sellers, np.full(len(sellers), "default"), row_count, day),
        _records(ItemDays, [(n, _day(ago)) for n, it in numbered for ago in it.left_out]),
        _records(EmptyFigures, [(n, *row) for n, it in numbered for row in _empty(it.stock)]),
        orders,
        orders,
        _policies([settings, *(it.own | {"sku_id": n} for n, it in numbered if it.own)]),
        _events(events, list(shop)),
        _records(
            OwnForecasts,
            [
                (n, n, TODAY + day, TODAY + day + days - 1, units, 1)
                for n, it in numbered
                for day, days, units in it.forecast
            ],
        ),
        _records(Offers, [_offer(n, *offer) for n, it in numbered for offer in it.offers]),
        _records(Links, []),
    )
    closed = [(supplier, TODAY + first, TODAY + last) for supplier, first, last in closures]
    history, window = ((DEFAULTS | settings)[key] for key in ("history_days", "window_days"))
    cost = np.median(items.unit_cost[~np.isnan(items.unit_cost)].tolist() or 1)
    parameters = RunParameters(
        TODAY,
        history,
        (history,),
        window,
        cost,
        learned_events=tuple(sorted({e.name for e in events if e.factor is None})),
        suppliers=Suppliers(
            pl.DataFrame([(*row, None) for row in terms], TERMS, orient="row"),
            pl.DataFrame(closed, CLOSURES, orient="row"),
        ),
        moving_days=moving_days(settings["country"], AS_OF) if "country" in settings else (),
    )
    return assemble(stored, np.arange(len(items))), parameters


def _item(number, sku, it):
    days = [day for day, _ in it.rows()] or [NEVER]
    latest = min(it.stock, default=None)
    stocked = [_day(ago) for ago, units in it.stock.items() if units > 0 and _day(ago) <= days[0]]
    columns = dict.fromkeys(("item_id", "planned_as"), number + 1) | {
        "sku_id": number,
        **{"location_id": 1, "offer_chosen": "", "key": sku, "seed": zlib.crc32(sku.encode())},
        **{"location": "main", "at_main": True, "planned": True, "category_key": it.category},
        **{"quoted_lead_time_days": np.nan, "active_from": NEVER, "reserved": 0.0, "incoming": 0.0},
        **{"first_demand": days[0], "last_demand": days[-1]},
        **{"counted_on": _day(latest), "counted": float(it.stock.get(latest, np.nan))},
        **{"active": True, "recorded": True, "role": "", "inherits": False},
        **{"from_location_id": 0, "source_id": 0, "transit_days": np.nan},
        **{"sku_price": it.unit_cost, "currency": "", "rate": 1, "has_lapsed_offers": False},
        "first_stocked": min(stocked, default=NEVER),
    }
    return [(vars(it) | columns)[column.name] for column in fields(Items)]


def _offer(item, supplier_id, price, *terms):
    return item, supplier_id, "", price, "", 1, *terms, True, False


def _day(ago):
    return NEVER if ago is None else TODAY - ago


def _empty(stock):
    figures = sorted((_day(ago), float(units)) for ago, units in stock.items())
    following = [day for day, _ in figures[1:]] + [NEVER]
    return [(*pair, after) for pair, after in zip(figures, following, strict=False) if pair[1] <= 0]


def _records(kind, rows):
    def column(values, hint):
        name = repr(hint)
        kinds = {"float64": float, "int64": np.int64, "bool": bool, "": object}
        return np.array(values, next(dtype for word, dtype in kinds.items() if word in name))

    columns = zip(*rows, strict=True) if rows else [()] * len(fields(kind))
    return kind(*(column(values, f.type) for values, f in zip(columns, fields(kind), strict=True)))


def _events(events, skus):
    schema = dict.fromkeys(("key", "name", "category_key"), pl.String) | {"factor": pl.Float64}
    schema |= dict.fromkeys(("sku_id", "location_id", "start_date", "end_date"), pl.Int64)
    number = {sku: n for n, sku in enumerate(skus)}
    rows = [
        (e.name, e.name, e.category, e.factor, number.get(e.sku), None, first, first + e.days - 1)
        for e in events
        for first in [TODAY + e.first]
    ]
    return (
        pl.DataFrame(rows, schema, orient="row")
        .sort("key", "start_date")
        .with_columns(share=pl.lit(None, pl.Float64))
    )


def _policies(rows):
    schema = {key: pl.String if key in WORDS else pl.Float64 for key in KEYS}
    schema |= dict.fromkeys(("abc", "category_key"), pl.String)
    schema |= dict.fromkeys(("supplier_id", "location_id", "sku_id"), pl.Int64)
    return pl.DataFrame([dict.fromkeys(schema) | row for row in rows], schema)
