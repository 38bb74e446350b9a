"""Plan a few items without a database. Dates are days before the run.

    plan(A=Item([10] * 28, stock={1: 50}, unit_cost=2), method="normal")["A"]["reorder_point"]

A keyword that holds an item is its SKU, or SKU@location. Those of `Web` link the items, and any
other is a global setting.
"""

import zlib
from dataclasses import dataclass, field, fields, replace

import numpy as np
import polars as pl

from planner.calendars.countries import moving_days
from planner.compute.threads import in_threads
from planner.planning.arrays import NEVER, day_number
from planner.planning.assemble import assemble
from planner.planning.history.demand_rows import StoredRows, demand_of
from planner.planning.inputs import (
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
from planner.planning.network.launches import with_borrowers
from planner.planning.network.linking import link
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
    location: str | None = None


@dataclass
class Web:
    """How SKUs and locations are linked."""

    kits: dict = field(default_factory=dict)
    """For each kit, the quantity of each component."""
    successors: dict = field(default_factory=dict)
    """For each replaced SKU, its successor and the conversion factor."""
    routes: dict = field(default_factory=dict)
    """For each supplied location, its source and the transit days."""
    inactive: tuple = ()
    phantoms: tuple = ()

    def links_of(self, sku):
        return dict([self.successors[sku]]) if sku in self.successors else self.kits.get(sku, {})

    def completed(self, shop):
        """With the items that a run would add, which have no records."""
        found, waiting = dict(shop), list(shop)
        while waiting:
            sku, place = waiting.pop(0)
            needed = [(other, place) for other in self.links_of(sku)]
            needed += [(sku, self.routes[place][0])] if place in self.routes else []
            if sku in self.successors and found[sku, place].is_recorded:
                needed += [(sku, to) for to, (source, _) in self.routes.items() if source == place]
            for key in needed:
                if key not in found:
                    found[key] = Item()
                    waiting.append(key)
        return found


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
    reserved: float = 0.0
    promised: list = ()
    """Customer orders: rows of the day, counted from the run's, and the quantity."""
    lots: list = ()
    """Of the latest figure: rows of the last day, counted from the run's, and the quantity."""
    shelf_life_days: float = np.nan
    first_day: int | None = None
    last_day: int | None = None
    """Of sale, counted from the run's date."""
    like: tuple = (None, 1.0)
    """The SKU that it is planned like, and the factor."""

    @property
    def is_recorded(self):
        return bool(self.rows() or self.stock or self.orders or self.forecast or self.promised)

    def rows(self):
        if self.period == MONTH:
            months = np.datetime64(AS_OF, "M") + np.arange(-len(self.sales), 0)
            starts = months.astype("M8[D]").astype(int).tolist()
            return [row for row in zip(starts, self.sales, strict=True) if row[1]]
        first = TODAY - self.period * len(self.sales)
        return [(first + self.period * n, units) for n, units in enumerate(self.sales) if units]


def plan(**given):
    """Each planned item's row of the plan, with that of its outlook."""
    made, names = planned(looks_ahead=False, **given)
    rows = made.rows.join(made.outlooks, "item_id", "left", maintain_order="left")
    return {names[row["item_id"]]: row for row in rows.to_dicts()}


def planned(looks_ahead=True, **given):
    """The whole plan, and the name of each item_id."""
    inputs, parameters = inputs_of(**given)
    with in_threads([link(inputs)], lambda: None) as chunks:
        fitted = fit_catalogue(chunks, parameters)
        [made] = (fitted.ready().plan_ahead if looks_ahead else fitted.plan().gather)(
            lambda chunk: chunk
        )
    return made, dict(zip(inputs.items.item_id, inputs.items.key, strict=True))


def planned_lines(**given):
    """For each item, rows of the order's day, its due day and its quantity."""
    made, names = planned(**given)
    lists = made.ahead.projections.select("item_id", "order_days", "due_days", "quantities")
    return {
        names[item_id]: list(zip(*(each or () for each in columns), strict=True))
        for item_id, *columns in lists.iter_rows()
    }


def each(column, rows):
    return {sku: row[column] for sku, row in rows.items()}


def inputs_of(events=(), terms=(), closures=(), **given):
    """`terms` are rows of supplier, order days, minimum value and perhaps payment days.

    `closures` are rows as in Suppliers, with days counted from the run's.
    """
    web = Web(**{key: given.pop(key) for key in list(given) if key in vars(Web())})
    named = {
        name: given.pop(name) for name, value in list(given.items()) if isinstance(value, Item)
    }
    shop = web.completed({tuple(f"{name}@main".split("@")[:2]): it for name, it in named.items()})
    settings = check_settings(given).given()
    numbered, row_of = list(enumerate(shop.values())), {key: n for n, key in enumerate(shop)}
    skus = {sku: n for n, sku in enumerate(dict.fromkeys(sku for sku, _ in shop))}
    places = ["main", *(place for _, place in shop), *(e.location for e in events if e.location)]
    places = {place: n for n, place in enumerate(dict.fromkeys(places), 1)}
    items = _records(
        Items, [_item(row_of, *key, it, skus, places, web) for key, it in shop.items()]
    )
    sold = np.array([(n, *row) for n, it in numbered for row in it.rows()]).reshape(-1, 3)
    seller, day = sold[:, :2].T.astype(np.int64)
    orders = _records(
        OrderLines,
        [
            (
                n,
                n,
                po,
                0,
                _day(o.placed),
                _day(o.due),
                _day(o.came),
                float(o.quantity),
                False,
                0,
                NEVER,
                np.nan,
                line << 32 | n + 1,
                np.nan,
            )
            for n, it in numbered
            for line, o in enumerate(it.orders)
            for po in [-1 - line - 1000 * n if o.po is None else o.po]
        ],
    )
    of_skus = {sku: it.own for (sku, _), it in shop.items() if it.own}
    stored = Inputs(
        items,
        *demand_of(items, {"default": StoredRows(seller, day, sold[:, 2] * 1.0)}),
        _records(ItemDays, [(n, _day(ago)) for n, it in numbered for ago in it.left_out]),
        _records(EmptyFigures, [(n, *row) for n, it in numbered for row in _empty(it.stock)]),
        orders,
        orders,
        _policies([settings, *(own | {"sku_id": skus[sku]} for sku, own in of_skus.items())]),
        _events([e for e in events if e.sku in (None, *skus)], skus, places),
        _records(
            OwnForecasts,
            [
                (n, n, TODAY + day, TODAY + day + days - 1, units)
                for n, it in numbered
                for day, days, units in it.forecast
            ],
        ),
        _records(Offers, [_offer(n, *offer) for n, it in numbered for offer in it.offers]),
        _records(
            Links,
            [
                (n, row_of[other, place] + 1, units, sku not in web.successors, sku in web.phantoms)
                for (sku, place), n in row_of.items()
                for other, units in web.links_of(sku).items()
            ],
        ),
        _records(
            CustomerOrders,
            [
                (n, f"S{line}", TODAY + day, units)
                for n, it in numbered
                for line, (day, units) in enumerate(it.promised, 1)
            ],
        ),
        _records(Lots, [(n, TODAY + day, units) for n, it in numbered for day, units in it.lots]),
    )
    stored = replace(stored, items=with_borrowers(items, stored.links, TODAY))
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
            pl.DataFrame([(*row[:3], None, (*row, None)[3]) for row in terms], TERMS, orient="row"),
            pl.DataFrame(closed, CLOSURES, orient="row"),
        ),
        moving_days=moving_days(settings["country"], AS_OF) if "country" in settings else (),
    )
    return assemble(stored, np.arange(len(items)), TODAY), parameters


def _item(row_of, sku, place, it, skus, places, web):
    number, (model, factor) = row_of[sku, place], it.like
    name, active = f"{sku}@{place}".removesuffix("@main"), sku not in web.inactive
    source, transit_days = web.routes.get(place, (None, np.nan))
    days = [day for day, _ in it.rows()] or [NEVER]
    latest = min(it.stock, default=None)
    stocked = [_day(ago) for ago, units in it.stock.items() if units > 0 and _day(ago) <= days[0]]
    columns = dict.fromkeys(("item_id", "planned_as"), number + 1) | {
        **{"sku_id": skus[sku], "location_id": places[place], "offer_chosen": "", "key": name},
        **{"seed": zlib.crc32(name.encode()), "location": place, "at_main": place == "main"},
        **{"planned": active and (it.is_recorded or place == "main"), "category_key": it.category},
        **{"quoted_lead_time_days": np.nan, "incoming": 0.0, "borrowed_share": 0.0},
        **{"active_from": _later(it.first_day), "active_until": _later(it.last_day)},
        **{"like_id": row_of.get((model, place), -1) + 1, "like_factor": factor},
        "is_like_another": model is not None,
        **{"first_demand": days[0], "last_demand": days[-1]},
        **{"counted_on": _day(latest), "counted": float(it.stock.get(latest, np.nan))},
        **{"active": active, "recorded": it.is_recorded, "role": "", "inherits": False},
        **{"from_location_id": places.get(source, 0), "source_id": 0, "transit_days": transit_days},
        **{"sku_price": it.unit_cost, "currency": "", "rate": 1, "has_lapsed_offers": False},
        "first_stocked": min(stocked, default=NEVER),
        "set_aside": np.nan,
    }
    return [(vars(it) | columns)[column.name] for column in fields(Items)]


def _offer(item, supplier_id, price, *terms):
    return item, supplier_id, "", price, "", 1, *terms, True, False


def _day(ago):
    return NEVER if ago is None else TODAY - ago


def _later(days):
    return NEVER if days is None else TODAY + days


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


def _events(events, skus, places):
    schema = dict.fromkeys(("key", "name", "category_key"), pl.String) | {"factor": pl.Float64}
    schema |= dict.fromkeys(("sku_id", "location_id", "start_date", "end_date"), pl.Int64)
    rows = [
        (e.name, e.name, e.category, e.factor, skus.get(e.sku), places.get(e.location), *days)
        for e in events
        for days in [(TODAY + e.first, TODAY + e.first + e.days - 1)]
    ]
    return pl.DataFrame(rows, schema, orient="row").sort("key", "start_date")


def _policies(rows):
    schema = {key: pl.String if key in WORDS else pl.Float64 for key in KEYS}
    schema |= dict.fromkeys(("abc", "category_key"), pl.String)
    schema |= dict.fromkeys(("supplier_id", "location_id", "sku_id"), pl.Int64)
    return pl.DataFrame([dict.fromkeys(schema) | row for row in rows], schema)
