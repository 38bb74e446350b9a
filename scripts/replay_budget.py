#!/usr/bin/env python3
"""Replay real daily sales with cash for only a part of each week's buy list, spent in three ways.

Run it with .venv/bin/python. The file has sku, [location], date, quantity and unit_price. Each way
has its own database and its own stock, and each week's list is made by a real run. Orders take a
week. Such files have no costs, so each SKU's margin is drawn, with a fixed seed, from `--margins`.
"""

import argparse
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from planner.config import Config, load_config
from planner.db.database import Database, open_database
from planner.db.server.embedded import EmbeddedServer
from planner.purchasing.buy_list import BuyList
from planner.use_cases.buying.buy_list import buy_list
from planner.use_cases.loading.import_data import import_rows
from planner.use_cases.planning.recalculate import recalculate

WARM_UP_WEEKS = 4

Bought = dict[tuple[str, str], float]
Way = Callable[[Database, Config, float], Bought]


def as_listed(found: BuyList) -> Bought:
    return {(line.sku, line.location): line.order_quantity for line in found.lines}


def all_of_it(database: Database, config: Config, _: float) -> Bought:
    return as_listed(buy_list(database, config))


def alike(database: Database, config: Config, cash: float) -> Bought:
    """Every line by the same share, which is raised until rounding down has used the cash."""
    whole = buy_list(database, config)
    wanted = as_listed(whole)
    units, costs = np.array(list(wanted.values())), [line.unit_cost or 0 for line in whole.lines]
    share = max(s for s in np.linspace(0, 1, 1001) if np.floor(s * units) @ costs <= cash)
    return dict(zip(wanted, np.floor(share * units), strict=True))


def most_urgent_first(database: Database, config: Config, cash: float) -> Bought:
    bought = {}
    for line in buy_list(database, config).lines:
        units = min(line.order_quantity, cash // (line.unit_cost or 1))
        bought[line.sku, line.location], cash = units, cash - units * (line.unit_cost or 1)
    return bought


def by_budget(database: Database, config: Config, cash: float) -> Bought:
    return as_listed(buy_list(database, config, budget=cash))


WAYS: dict[str, Way] = {
    "the whole list": all_of_it,
    "every line alike": alike,
    "most urgent first": most_urgent_first,
    "the budget": by_budget,
}


@contextmanager
def empty_database() -> Iterator[tuple[Database, Config]]:
    with tempfile.TemporaryDirectory(prefix="planner-replay-") as home:
        for name in ("PLANNER_DATABASE_URL", "PLANNER_DEMO", "PLANNER_CLUSTER"):
            os.environ.pop(name, None)
        os.environ["PLANNER_HOME"] = home
        try:
            with open_database(config := load_config()) as database:
                yield database, config
        finally:
            EmbeddedServer(Path(home)).stop()


def replay(sales: pl.DataFrame, skus: pl.DataFrame, way: Way, weeks: int, share: float) -> str:
    first: date = sales.select(pl.max("date")).item() + timedelta(1 - 7 * weeks)
    items = sales.select("sku", "location").unique().join(skus, "sku").sort("sku", "location")
    names, cost = items.select("sku", "location").rows(), items["unit_cost"].to_numpy()
    margin = items["unit_price"].to_numpy() - cost

    def sold(week: int) -> np.ndarray:
        start = first + timedelta(7 * week)
        own = sales.filter(pl.col("date").is_between(start, start + timedelta(6)))
        own = own.group_by("sku", "location").agg(pl.sum("quantity"))
        found = items.join(own, ["sku", "location"], "left", maintain_order="left")
        return found["quantity"].fill_null(0).to_numpy()

    with empty_database() as (database, config):

        def load(kind: str, rows: pl.DataFrame) -> None:
            import_rows(database, config, kind, rows)

        load("skus", skus)
        load("policies", pl.DataFrame({"lead_time_days": 7, "review_days": 7}))
        stock, loaded = sum(map(sold, range(-4, 0)), np.zeros(len(names))), date.min
        served = asked = spent = 0.0
        for week in range(weeks):
            today = first + timedelta(7 * week)
            load("demand", sales.filter(pl.col("date").is_between(loaded, today, "left")))
            load("stock", items.select("sku", "location", date=pl.lit(today), on_hand=stock))
            recalculate(database, config, loaded := today)
            bought = way(database, config, share * float(buy_list(database, config).total.cost))
            arriving, demand = np.array([bought.get(name, 0) for name in names]), sold(week)
            if week >= WARM_UP_WEEKS:
                served, asked = served + np.minimum(stock, demand) @ margin, asked + demand @ margin
            stock, spent = np.maximum(stock - demand, 0) + arriving, spent + arriving @ cost
    return f"{served / asked:.2%} of the margin is served, for {spent:,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--weeks", type=int, default=26)
    parser.add_argument("--share", type=float, default=0.7)
    parser.add_argument("--margins", type=float, nargs=2, default=[0.2, 0.6], help="of the price")
    options = parser.parse_args()
    sales = pl.read_csv(options.file, schema_overrides={"sku": pl.String, "date": pl.Date})
    if "location" not in sales:
        sales = sales.with_columns(location=pl.lit("main"))
    skus = sales.group_by("sku").agg(pl.median("unit_price").clip(0.1)).sort("sku")
    drawn = np.random.default_rng(0).uniform(min(options.margins), max(options.margins), len(skus))
    skus = skus.with_columns(unit_cost=(skus["unit_price"] * (1 - drawn)).round(2))
    sales = sales.select("sku", "location", "date", "quantity")
    for name, way in WAYS.items():
        print(f"{name}: {replay(sales, skus, way, options.weeks, options.share)}", flush=True)


if __name__ == "__main__":
    main()
