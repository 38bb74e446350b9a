#!/usr/bin/env python3
"""Measure recording an order and a hub's transfers, each beside importing as many lines.

Run it with .venv/bin/python. It fails if recording takes over three times as long. Both are timed
inside one process: starting the command takes longer than either, and would hide the difference.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import psycopg

from planner.config import Config
from planner.db.database import Database, open_database
from planner.purchasing.order import PurchaseOrder, Source
from planner.purchasing.reading import Which
from planner.use_cases.loading.import_data import import_file
from planner.use_cases.ordering.change_order import cancel_order
from planner.use_cases.ordering.receive_order import receive_order
from planner.use_cases.ordering.record_order import record_purchase
from planner.use_cases.planning.recalculate import recalculate

TRIALS, SHOPS, MOST_RATIO = 5, 200, 3
SKUS = """
    INSERT INTO skus (sku, supplier_id, unit_cost, lead_time_days)
    SELECT 'S' || n, supplier_id('Acme'), 1 + n % 90, 10 FROM generate_series(1, {skus}) AS n;
"""
ONE_SHOP = "CREATE TABLE selling AS SELECT id FROM items;"
MANY_SHOPS = """
    INSERT INTO supply_routes SELECT location_id('shop ' || n), location_id('hub'), 2
    FROM generate_series(1, {shops}) AS n;
    INSERT INTO items (sku_id, location_id)
    SELECT skus.id, locations.id FROM skus, locations WHERE location <> 'main';
    CREATE TABLE selling AS SELECT id FROM items JOIN supply_routes USING (location_id);
    INSERT INTO stock_figures SELECT id, current_date - 1, 1e7 FROM items
    WHERE location_id = (SELECT location_id('hub'));
"""
SALES = """
    INSERT INTO stock_figures SELECT id, current_date - 1, 1 FROM selling;
    INSERT INTO demand_observations (item_id, day, quantity)
    SELECT id, current_date - ago, 1 + (id + ago) % 5 FROM selling, generate_series(1, 90) AS ago;
    ANALYZE
"""


@contextmanager
def planned(rows: str) -> Iterator[tuple[Database, Config]]:
    with tempfile.TemporaryDirectory(prefix="planner-bench-") as folder:
        config = Config(home=Path(folder), database_url=None, demo=False)
        with open_database(config) as database:
            assert database.embedded
            try:
                with psycopg.connect(database.url) as session:
                    session.execute(f"SET search_path = planner; {rows}{SALES}".encode())
                recalculate(database, config)
                yield database, config
            finally:
                database.embedded.stop()


def timed(work: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def as_a_file(order: PurchaseOrder, path: Path) -> Path:
    source = f"{order.supplier or ''},{order.from_location or ''},{order.ordered_on}"
    rows = (
        f"F{order.po},{line.sku},{line.location},{source},{line.due_date},{line.quantity}"
        for line in order.lines
    )
    header = "po,sku,location,supplier,from_location,order_date,due_date,quantity"
    path.write_text("\n".join([header, *rows]))
    return path


def measure(title: str, rows: str, source: Source) -> bool:
    with planned(rows) as (database, config):
        trials = []
        for trial in range(TRIALS):
            start = time.perf_counter()
            po = f"P{trial}"
            order, _ = record_purchase(database, config, source, po, and_the_rest=True, who="bench")
            recording = time.perf_counter() - start
            path = as_a_file(order, config.home / "orders.csv")
            importing = timed(import_file, database, config, "orders", path)
            cancel_order(database, config, Which(f"F{po}"), who="bench")
            work = cancel_order if trial < TRIALS - 1 else receive_order
            trials.append(
                (recording, importing, timed(work, database, config, Which(po), who="bench"))
            )
    ratio = median(recording / importing for recording, importing, _ in trials)
    recording, importing, working = map(median, zip(*trials, strict=True))
    print(
        f"{title}, {len(order.lines):,} lines: recording {recording:.2f} s, importing "
        f"{importing:.2f} s, ratio {ratio:.2f}; cancelling or receiving {working:.2f} s",
        flush=True,
    )
    return ratio <= MOST_RATIO


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=5_000)
    lines = parser.parse_args().lines
    chain = SKUS.format(skus=lines // SHOPS) + MANY_SHOPS.format(shops=SHOPS)
    passed = [
        measure("One order", SKUS.format(skus=lines) + ONE_SHOP, Source("Acme")),
        measure(f"Transfers to {SHOPS} shops", chain, Source(from_location="hub")),
    ]
    if not all(passed):
        sys.exit(f"Recording takes more than {MOST_RATIO} times as long as importing.")


if __name__ == "__main__":
    main()
