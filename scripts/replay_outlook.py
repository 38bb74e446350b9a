#!/usr/bin/env python3
"""Compare six months of planned spending with what following the plan then spent, on real sales.

Run it with .venv/bin/python. The file has weekly sales: sku, [location], date, quantity and
perhaps category and in_stock. Each week has a real run, and its whole list is ordered. Orders take
two weeks, and a sale that finds no stock is lost. Such files have no costs, so every unit costs 1.
"""

import argparse
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from replay_budget import as_listed, empty_database

from planner.config import Config
from planner.db.database import Database
from planner.use_cases.buying.buy_list import buy_list
from planner.use_cases.loading.import_data import ImportOptions, import_rows
from planner.use_cases.operating.query import run_query
from planner.use_cases.planning.recalculate import recalculate

WEEKS, WARM_UP_WEEKS, LEAD_WEEKS = 26, 8, 2
ITEM = ["sku", "location"]
PLANNED = """
    SELECT (order_date - DATE '{today}') / 7 AS week, sum(cost) FROM planner.planned_orders
    WHERE order_date < DATE '{today}' + {days} GROUP BY 1
"""


class Shop:
    def __init__(self, database: Database, config: Config, sales: pl.DataFrame, first: date):
        self.database, self.config, self.sales, self.today = database, config, sales, first
        self.items = sales.select(ITEM).unique().sort(ITEM)
        self.loaded, self.coming = date.min, list[tuple[date, np.ndarray]]()
        self.stock = sum(self.sold(first - timedelta(weeks=ago)) for ago in range(1, 7))
        skus = sales.select("sku", pl.col("^category$")).unique("sku").sort("sku")
        self.load("skus", skus.with_columns(unit_cost=1))
        self.load("policies", pl.DataFrame({"lead_time_days": 7 * LEAD_WEEKS, "review_days": 7}))

    def load(self, kind: str, rows: pl.DataFrame, **options: Any) -> None:
        import_rows(self.database, self.config, kind, rows, ImportOptions(**options))

    def sold(self, week: date) -> np.ndarray:
        rows = self.items.join(self.sales.filter(date=week), ITEM, "left", maintain_order="left")
        return rows["quantity"].fill_null(0).to_numpy()

    def plan(self) -> None:
        new = self.sales.filter(pl.col("date").is_between(self.loaded, self.today, "left"))
        self.load("demand", new.select(*ITEM, "date", "quantity"), period="week")
        if "in_stock" in new and (out := new.filter(in_stock=0)).height:
            days = pl.date_ranges("date", pl.col("date") + timedelta(6))
            self.load("stockouts", out.select(*ITEM, days).explode("date"))
        yesterday = pl.lit(self.today - timedelta(1))
        self.load("stock", self.items.with_columns(date=yesterday, on_hand=self.stock))
        if self.coming:
            self.load("orders", pl.concat(map(self._order, self.coming)), replace=True)
        recalculate(self.database, self.config, self.today)
        self.loaded = self.today

    def planned_spending(self) -> np.ndarray:
        query, spending = PLANNED.format(today=self.today, days=7 * WEEKS), np.zeros(WEEKS)
        for week, cost in run_query(self.database, self.config, query).values:
            spending[week] = cost
        return spending

    def follow_for_a_week(self) -> float:
        """Return what it spends."""
        listed = as_listed(buy_list(self.database, self.config))
        bought = np.array([listed.get(item, 0.0) for item in self.items.rows()])
        self.coming.append((self.today + timedelta(weeks=LEAD_WEEKS), bought))
        if self.coming[0][0] == self.today:
            self.stock = self.stock + self.coming.pop(0)[1]
        self.stock = np.maximum(self.stock - self.sold(self.today), 0)
        self.today += timedelta(7)
        return float(bought.sum())

    def _order(self, order: tuple[date, np.ndarray]) -> pl.DataFrame:
        due, quantity = order
        placed = due - timedelta(weeks=LEAD_WEEKS)
        lines = self.items.with_columns(
            po=pl.lit(f"P{placed}"), order_date=placed, due_date=due, quantity=quantity
        )
        return lines.filter(pl.col("quantity") > 0)


def replay(sales: pl.DataFrame, start: date) -> pl.DataFrame:
    """For each calendar month, by the first day of each week."""
    with empty_database() as (database, config):
        shop, spent = Shop(database, config, sales, start - timedelta(weeks=WARM_UP_WEEKS)), []
        for week in range(-WARM_UP_WEEKS, WEEKS):
            shop.plan()
            if week == 0:
                planned = shop.planned_spending()
            spent.append(shop.follow_for_a_week())
    weeks = [start + timedelta(weeks=week) for week in range(WEEKS)]
    sold_lately = sum(shop.sold(start - timedelta(weeks=ago)).sum() for ago in range(1, 14))
    rows = pl.DataFrame({"week": weeks, "planned": planned, "spent": spent[WARM_UP_WEEKS:]})
    rows = rows.with_columns(run_rate=sold_lately / 13, month=pl.col("week").dt.truncate("1mo"))
    return rows.group_by("month", maintain_order=True).agg(pl.sum("planned", "spent", "run_rate"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--halves", type=int, default=2, help="half years, counted from the end")
    options = parser.parse_args()
    codes = dict.fromkeys((*ITEM, "category"), pl.String)
    sales = pl.read_csv(options.file, schema_overrides=codes | {"date": pl.Date})
    if "location" not in sales:
        sales = sales.with_columns(location=pl.lit("main"))
    end: date = sales.select(pl.max("date")).item() + timedelta(7)
    for half in range(options.halves, 0, -1):
        months = replay(sales, start := end - timedelta(weeks=half * WEEKS))
        spent = float(months["spent"].sum())
        print(f"From {start}, {spent:,.0f} were spent.", months, sep="\n")
        for name in ("planned", "run_rate"):
            by_month = float((months[name] - months["spent"]).abs().sum()) / spent
            total = float(months[name].sum())
            print(f"{name}: {total:,.0f}, {total / spent - 1:+.1%} in all, {by_month:.1%} by month")


if __name__ == "__main__":
    main()
