"""A synthetic hardware wholesaler: two years of its sales, orders and stock, made by simulation."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from typing import Any

import numpy as np
import polars as pl

from planner.planning.arrays import Floats

DAYS = 730
WEEKDAYS = np.array([1.2, 1.15, 1.1, 1.1, 1.15, 0.9, 0.4])
SIZES = ("XS", "S", "M", "L", "XL", "XXL")
SEASONS = {"Plumbing": (15, 0.6), "Safety": (190, 0.4)}  # the day of the peak, and its height
PROMOTED, PROMOTION_FACTOR, PROMOTION_DAYS = "Tools", 2.5, 7
PROMOTIONS = range(5, -DAYS, -91)  # the days from today on which one starts
OVERBOUGHT_ONE_IN = 30  # items, so that there is excess to show
FINISHES = ("standard", "heavy duty")


@dataclass(frozen=True)
class Range:
    category: str
    supplier: str
    quoted_days: int
    usual_delay: float  # beyond the quote, on average
    cost: float
    daily_orders: float
    pack_size: int
    products: str


RANGES = (
    Range("Fasteners", "Demo Bolts", 7, 0.3, 0.4, 3, 50, "Hex bolt,Wood screw,Washer,Anchor,Rivet"),
    Range("Tools", "Demo Tools", 14, 0.5, 18, 0.5, 1, "Spanner,Chisel,Clamp,Saw,File"),
    Range("Plumbing", "Demo Pipes", 10, 5, 4, 1.2, 10, "Elbow,Valve,Hose,Coupling,Trap"),
    Range("Electrical", "Demo Imports", 28, 9, 7, 0.9, 12, "Conduit,Cable reel,Socket,Fuse,Gland"),
    Range("Safety", "Demo Workwear", 5, 0.2, 9, 1, 6, "Gloves,Vest,Goggles,Helmet,Boots"),
)


def generate(today: date) -> dict[str, pl.DataFrame]:
    """The rows of each kind of file, in the order in which to load them."""
    random = np.random.default_rng(1)
    tables: dict[str, list[dict[str, Any]]] = {
        kind: [] for kind in ("skus", "demand", "stockouts", "orders", "stock")
    }
    for line in RANGES:
        names = product(line.products.split(","), SIZES, FINISHES)
        shape = _shape(line, today)
        for number, (thing, size, finish) in enumerate(names, start=1):
            sku = f"{line.category[:3].upper()}-{number:03}"
            tables["skus"].append(
                {
                    "sku": sku,
                    "name": f"{thing} {size}, {finish} (synthetic)",
                    "category": line.category,
                    "supplier": line.supplier,
                    "unit_cost": round(line.cost * random.lognormal(0, 0.5), 2),
                    "lead_time_days": line.quoted_days,
                    "pack_size": line.pack_size,
                    "purchase_unit": "box" if line.pack_size > 1 else None,
                }
            )
            _trade(sku, line, shape, today, random, tables)
    frames = {kind: pl.DataFrame(rows, infer_schema_length=None) for kind, rows in tables.items()}
    markup = 1.15 + pl.int_range(pl.len()) % 7 / 10
    frames["skus"] = frames["skus"].with_columns(unit_price=(pl.col("unit_cost") * markup).round(2))
    overbought = pl.int_range(pl.len()) % OVERBOUGHT_ONE_IN == OVERBOUGHT_ONE_IN - 1
    frames["stock"] = frames["stock"].with_columns(pl.col("on_hand") * (1 + 7 * overbought))
    frames |= {"events": _promotions(today)} | _sourcing(frames["skus"], today)
    return frames | {"policies": pl.DataFrame({"abc": ["A", "C"], "service_level": [0.97, 0.9]})}


def _promotions(today: date) -> pl.DataFrame:
    """They have no factor, so that the plan learns it."""
    starts = pl.Series("start_date", [today + timedelta(day) for day in PROMOTIONS])
    return starts.to_frame().with_columns(
        end_date=pl.col("start_date") + timedelta(PROMOTION_DAYS - 1),
        name=pl.lit("Trade week"),
        category=pl.lit(PROMOTED),
    )


def _sourcing(skus: pl.DataFrame, today: date) -> dict[str, pl.DataFrame]:
    """Price breaks on plumbing, a dear but quick source of imports, and everyone's terms."""
    offer = ["sku", "supplier", "supplier_sku", "unit_cost", "lead_time_days", "min_order_quantity"]
    plain = skus.with_columns(supplier_sku="S" + pl.col("sku").str.tail(3), min_order_quantity=0)
    pipes, cost = plain.filter(category="Plumbing"), pl.col("unit_cost")
    offers = [
        pipes,
        pipes.with_columns((cost * 0.85).round(3), min_order_quantity=200),
        plain.filter(category="Electrical").with_columns(
            (cost * 1.3).round(2), supplier=pl.lit("Demo Express"), lead_time_days=2
        ),
    ]
    terms = [
        ("Demo Bolts", "Mon Thu", 500.0),
        ("Demo Pipes", "Wed", None),
        ("Demo Tools", None, 18000.0),
    ]
    closure = ("Demo Imports", today + timedelta(30), today + timedelta(43))
    return {
        "offers": pl.concat([each.select(offer) for each in offers], how="vertical_relaxed"),
        "suppliers": pl.DataFrame(
            terms, ["supplier", "order_days", "min_order_value"], orient="row"
        ).with_columns(email=pl.lit("orders@supplier.example")),
        "closures": pl.DataFrame([closure], ["supplier", "start_date", "end_date"], orient="row"),
    }


def _shape(line: Range, today: date) -> Floats:
    """The factor of each past day: its weekday, its season and any promotion."""
    days = pl.date_range(today - timedelta(DAYS), today, closed="left", eager=True)
    peak, height = SEASONS.get(line.category, (0, 0))
    angle = 2 * np.pi * (days.dt.ordinal_day().to_numpy() - peak) / 365
    shape: Floats = WEEKDAYS[days.dt.weekday().to_numpy() - 1] * np.exp(height * np.cos(angle))
    for start in PROMOTIONS if line.category == PROMOTED else ():
        shape[DAYS + start :][:PROMOTION_DAYS] *= PROMOTION_FACTOR
    return shape


def _wanted(line: Range, shape: Floats, random: np.random.Generator) -> list[int]:
    """Orders arrive at a rate that drifts, and some are much larger than the rest."""
    drift = np.exp(np.cumsum(random.normal(0, 0.01, len(shape))))
    rate = line.daily_orders * random.lognormal(-0.3, 0.9) * drift
    orders = random.poisson(rate * shape)
    size = random.lognormal(np.log(1 + line.pack_size / 8), 0.6, len(shape))
    return [int(units) for units in np.ceil(orders * size)]


def _trade(
    sku: str,
    line: Range,
    shape: Floats,
    today: date,
    random: np.random.Generator,
    tables: dict[str, list[dict[str, Any]]],
) -> None:
    """Live through the years with a buyer who looks weekly and goes by a rule of thumb."""
    age = DAYS if random.random() > 0.04 else int(random.integers(8, 60))
    days = [today - timedelta(ago) for ago in range(age, 0, -1)]
    wanted = _wanted(line, shape[-age:], random)
    usual = max(sum(wanted) / age, 0.05)
    reorder_at = usual * (line.quoted_days + line.usual_delay + 18)
    batch = line.pack_size * int(np.ceil(usual * 45 / line.pack_size))
    on_hand, coming = int(reorder_at + batch * random.random()), list[date]()
    for day, units in zip(days, wanted, strict=True):
        on_hand += batch * coming.count(day)
        if not on_hand:
            tables["stockouts"].append({"sku": sku, "date": day})
        if sold := min(units, on_hand):
            tables["demand"].append({"sku": sku, "date": day, "quantity": sold})
        on_hand -= sold
        coming = [arrival for arrival in coming if arrival > day]
        position = on_hand + batch * len(coming)
        if (today - day).days % 7 == 0 and position <= reorder_at:
            due = day + timedelta(line.quoted_days)
            coming.append(due + timedelta(int(random.exponential(line.usual_delay))))
            tables["orders"].append(
                {
                    "po": f"PO-{line.category[:3].upper()}-{day:%y%m%d}",
                    "sku": sku,
                    "order_date": day,
                    "due_date": due,
                    "receipt_date": coming[-1] if coming[-1] < today else None,
                    "quantity": batch,
                }
            )
    if random.random() > 0.02:  # the rest have never been counted
        tables["stock"].append({"sku": sku, "date": days[-1], "on_hand": on_hand})
