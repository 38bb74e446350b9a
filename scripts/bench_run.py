#!/usr/bin/env python3
"""Measure runs on throwaway databases, beside what PostgreSQL alone needs for the same rows.

Run it with .venv/bin/python, on a quiet machine that has psql. The catalogue is synthetic: a year
in which an item sells on 30% of days on average, with stock, 60 suppliers and 3 receipts an item.
"""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

from throwaway import throwaway_home

AS_OF = date(2026, 1, 1)
IN_ONE_PROCESS = ("--as-of", str(AS_OF), "--workers", "1")
CATALOGUE = """
    SELECT setseed(0.5);
    INSERT INTO planner.skus (sku, supplier_id, unit_cost)
    SELECT 'S' || n, planner.supplier_id('V' || n % 60), 1 + n % 90
    FROM generate_series(1, {items}) AS n;
    CREATE TABLE habits AS
    SELECT id, sku, 0.9 * random() ^ 2 AS chance, exp(random_normal(0.5, 1)) AS size
    FROM planner.items JOIN (SELECT id AS sku_id, sku FROM planner.skus) AS codes USING (sku_id);
    INSERT INTO planner.stock_figures SELECT id, '{as_of}', floor(random() * 300) FROM habits;
    INSERT INTO planner.lead_time_receipts (po, item_id, order_date, receipt_date, quantity)
    SELECT sku || '-' || ago, id, DATE '{as_of}' - ago,
        DATE '{as_of}' - ago + 3 + id % 60 + (random() * 4)::integer, 50
    FROM habits, unnest(ARRAY[100, 180, 260]) AS ago;
"""
SALES = """
    SELECT {who}, DATE '{day}' - ago AS date, 1 + floor(-size * ln(1 - random())) AS quantity
    FROM habits, generate_series(1, {days}) AS ago WHERE random() < chance * {shape} ORDER BY 1, 2
"""
FLAT = "(1 + 0 * ago)"
# Twenty categories with seasons of their own, a quiet weekday, and a promotion each quarter.
SHAPED = """(1 + sin(ago / 58.1 + id % 20) / 2) * CASE WHEN ago % 7 = 0 THEN 0.5 ELSE 1.08 END
    * CASE WHEN (ago + id % 20 * 4) % 91 < 7 THEN 2 ELSE 0.92 END"""
EVENTS = """
    UPDATE planner.skus SET category = 'C' || id % 20;
    INSERT INTO planner.events (name, category, start_date, end_date)
    SELECT 'Promotion', 'C' || n, last_day - 6, last_day
    FROM generate_series(0, 19) AS n, generate_series(-2, 12) AS quarter,
        LATERAL (SELECT DATE '{as_of}' - 91 * quarter + 4 * n AS last_day) AS event;
"""
# Each SKU has its own supplier's offer with a price break, and a dearer and quicker one.
TERMS = """
    INSERT INTO planner.offers (sku_id, supplier_id, unit_cost, lead_time_days, min_order_quantity)
    SELECT id, supplier_id, unit_cost, NULL::float8, NULL FROM planner.skus
    UNION ALL SELECT id, supplier_id, unit_cost * 0.9, NULL, 100 FROM planner.skus
    UNION ALL SELECT id, supplier_id % 60 + 1, unit_cost * 1.2, 2, NULL FROM planner.skus;
    INSERT INTO planner.supplier_terms (supplier_id, order_days, min_order_value)
    SELECT id, 'Mon Thu', 150000 * id FROM planner.suppliers;
    INSERT INTO planner.closures SELECT id, DATE '{as_of}' + id, DATE '{as_of}' + id + 6
    FROM planner.suppliers;
"""
CHAIN = """
    SELECT setseed(0.5);
    INSERT INTO planner.skus (sku, supplier_id, unit_cost, lead_time_days)
    SELECT 'S' || n, planner.supplier_id('V' || n % 60), 1 + n % 90, 3 + n % 60
    FROM generate_series(1, {items} / 50) AS n;
    INSERT INTO planner.supply_routes
    SELECT planner.location_id('shop ' || n), planner.location_id('hub'), 1 + n % 4
    FROM generate_series(1, 50) AS n;
    INSERT INTO planner.items (sku_id, location_id)
    SELECT skus.id, locations.id FROM planner.skus, planner.locations WHERE location <> 'main';
    CREATE TABLE habits AS
    SELECT id, 0.9 * random() ^ 2 AS chance, exp(random_normal(0.5, 1)) AS size
    FROM planner.items JOIN planner.supply_routes USING (location_id);
    INSERT INTO planner.stock_figures SELECT id, '{as_of}', floor(random() * 60) FROM habits;
    INSERT INTO planner.stock_figures SELECT id, '{as_of}', floor(random() * 3000)
    FROM planner.items WHERE location_id = (SELECT planner.location_id('hub'));
"""
NO_TERMS = "TRUNCATE planner.offers, planner.supplier_terms, planner.closures"
STOCK = "SELECT sku, DATE '{day}' AS date, floor(random() * 300) AS on_hand FROM habits"


def measured(*command: object) -> tuple[float, float]:
    """Seconds, and peak megabytes of memory: of the largest process, if it starts others."""
    start = time.perf_counter()
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    _, status, usage = os.wait4(subprocess.Popen(list(map(str, command)), **quiet).pid, 0)
    if status:
        sys.exit(f"This failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def planner(*arguments: object) -> tuple[float, float]:
    return measured(sys.executable, "-m", "planner", *arguments)


def psql(*statements: str) -> list[str]:
    url = subprocess.check_output([sys.executable, "-m", "planner", "db", "url"], text=True)
    commands = [word for statement in statements for word in ("-c", statement)]
    return ["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", url.strip(), *commands]


@contextmanager
def catalogue(
    items: int, days: int = 365, shape: str = FLAT, rows: str = CATALOGUE
) -> Iterator[Path]:
    with throwaway_home() as folder:
        sales = SALES.format(who="id", day=AS_OF, days=days, shape=shape)
        load = "INSERT INTO planner.demand_observations (item_id, day, quantity) TABLE plain"
        setup = rows.format(items=items, as_of=AS_OF), f"CREATE TABLE plain AS {sales}"
        measured(*psql(*setup, load, "VACUUM ANALYZE", "CHECKPOINT"))
        yield folder


def run_beside_copy(items: int) -> tuple[float, float]:
    copy = psql("COPY plain TO STDOUT (FORMAT binary)")
    first = planner("run", "--as-of", AS_OF)[0]
    print(f"the first run, which packs all demand: {first:.1f} s")
    trials = [(*planner("run", "--as-of", AS_OF), measured(*copy)[0]) for _ in range(3)]
    seconds, memory, floor = (median(column) for column in zip(*trials, strict=True))
    ratio = median(run / copying for run, _, copying in trials)
    print(f"{items:,} items: run {seconds:.1f} s, COPY {floor:.1f} s, ratio {ratio:.2f}", end="")
    print(f", {memory:.0f} MB", flush=True)
    return seconds, memory


def nights(folder: Path, count: int) -> None:
    """Each imports a day of sales and a full stock file, and runs. The floor tracks the machine."""
    copy, ratios, runs = psql("COPY plain TO STDOUT (FORMAT binary)"), [], []
    for night in range(1, count + 1):
        day = AS_OF + timedelta(night)
        sales = SALES.format(who="sku", day=day, days=1, shape=FLAT)
        files = {"demand": sales, "stock": STOCK.format(day=day)}
        seconds = []
        for kind, query in files.items():
            path = folder / f"{kind}.csv"
            path.write_bytes(subprocess.check_output(psql(f"COPY ({query}) TO STDOUT CSV HEADER")))
            seconds.append(planner("import", kind, path)[0])
        seconds.append(planner("run", "--as-of", day)[0])
        floor = measured(*copy)[0]
        ratios.append([part / floor for part in seconds])
        runs.append(seconds[-1])
    print(
        f"a run after one new day: {median(runs):.1f} s, ratio {median(r[2] for r in ratios):.2f}"
    )
    for place, name in enumerate(("importing a day of sales", "importing stock", "the run")):
        first, last = (median(row[place] for row in part) for part in (ratios[:5], ratios[-5:]))
        print(f"{name}, over COPY: {first:.2f} in the first 5 nights, {last:.2f} in the last 5")


def lookups() -> None:
    for view in ("plan", "plan_history", "daily_demand"):
        query = f"EXPLAIN (ANALYZE, BUFFERS) SELECT * FROM planner.{view} WHERE sku = 'S77'"
        lines = subprocess.check_output(psql(query), text=True).splitlines()
        scanned = [line.split("Seq Scan on ")[1].split()[0] for line in lines if "Seq Scan" in line]
        print(f"one item of {view}: {lines[-1]}; read without an index: {sorted(set(scanned))}")


def where_the_time_goes() -> None:
    """One run on one thread, with a stopwatch round each of its parts."""
    from planner.compute import threads
    from planner.config import load_config
    from planner.db.database import open_database
    from planner.db.running import inputs, runs
    from planner.planning import demand_figures, pipeline, plan, situation
    from planner.use_cases.planning import recalculate

    parts = {
        "reading demand": [(inputs, "read_demand")],
        "reading all inputs": [(inputs, "read_inputs")],
        "the calibrated model": [
            (demand_figures, "features_today"),
            (demand_figures, "draw"),
            (pipeline, "fit_model"),
            (situation, "levels_of"),
        ],
        "the year ahead": [(plan, "_year_ahead")],
        "writing": [(runs, "stage"), (runs, "publish"), (recalculate, "plan_published")],
        "the whole run": [(recalculate, "recalculate")],
    }
    spent: Counter[str] = Counter()

    def timed(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            start = time.perf_counter_ns()
            result = function(*arguments, **options)
            spent[name] += time.perf_counter_ns() - start
            return result

        return call

    config = load_config()
    with ExitStack() as stack, open_database(config) as database:
        stack.enter_context(mock.patch.object(threads, "MOST_THREADS", 1))
        for name, functions in parts.items():
            for module, attribute in functions:
                function = timed(name, getattr(module, attribute))
                stack.enter_context(mock.patch.object(module, attribute, function))
        recalculate.recalculate(database, config, AS_OF)
    for name in parts:
        print(f"{name}: {spent[name] / 1e9:.1f} s on one thread")
    print(
        f"model over reading demand: {spent['the calibrated model'] / spent['reading demand']:.2f}"
    )


def one_changed_item() -> None:
    """In a process that has started already, as that of the pages has. Then by the commands."""
    from planner.config import load_config
    from planner.db.database import open_database
    from planner.use_cases.planning.recalculate import recalculate
    from planner.use_cases.planning.replan import replan

    def seconds(work: Callable[..., object], *arguments: object) -> float:
        start = time.perf_counter()
        work(*arguments)
        return time.perf_counter() - start

    count = psql("UPDATE planner.stock_figures SET on_hand = 300 - on_hand WHERE item_id = 77")
    config, trials = load_config(), []
    with open_database(config) as database:
        for _ in range(3):
            measured(*count)
            inside = seconds(replan, database, AS_OF), seconds(recalculate, database, config, AS_OF)
            measured(*count)
            commands = (planner(command, "--as-of", AS_OF)[0] for command in ("replan", "run"))
            trials.append((inside, tuple(commands)))
    for place, way in enumerate(("in a running process", "as a command")):
        pairs = [trial[place] for trial in trials]
        time_taken, share = (
            median(one for one, _ in pairs),
            median(one / full for one, full in pairs),
        )
        print(f"replanning one item, {way}: {time_taken:.2f} s, {share:.3f} of a full run")


def usual(options: argparse.Namespace) -> None:
    with catalogue(options.items) as folder:
        run_beside_copy(options.items)
        subprocess.run([sys.executable, __file__, "--parts"], check=True)
        seconds, memory = planner("run", *IN_ONE_PROCESS)
        print(f"in one process: {seconds:.1f} s, {memory:.0f} MB")
        planner("policy", "set", "service_measure=pooled_fill_rate")
        print(f"with pooled_fill_rate: {planner('run', '--as-of', AS_OF)[0]:.1f} s")
        planner("policy", "unset", "service_measure")
        if options.nights:
            nights(folder, options.nights)
        lookups()


def in_turns(name: str, switch_on: list[str], switch_off: list[str]) -> None:
    """Runs without something and with it. They take turns, since the machine's speed wanders."""
    ratios = []
    for _ in range(5):
        seconds = []
        for statements in (switch_off, switch_on):
            measured(*psql(*statements, "VACUUM ANALYZE planner.offers, planner.item_plans"))
            planner("run", "--as-of", AS_OF)  # so that the alerts have settled
            seconds.append(planner("run", "--as-of", AS_OF)[0])
        ratios.append(seconds[1] / seconds[0])
    measured(*psql(*switch_off))
    print(f"with {name}: {median(ratios):.2f} times as long", [round(each, 2) for each in ratios])


def terms(options: argparse.Namespace) -> None:
    with catalogue(options.items):
        in_turns("offers and terms", [TERMS.format(as_of=AS_OF)], [NO_TERMS])


def money(options: argparse.Namespace) -> None:
    plain, every_week = (
        "review_days = 0, order_cover_days = 30",
        "review_days = 7, order_cover_days = 0",
    )
    priced = "UPDATE planner.skus SET unit_price = unit_cost * (1.1 + id % 10 / 10.0);"
    with catalogue(
        options.items, rows=f"{CATALOGUE}{priced}INSERT INTO planner.policy_settings DEFAULT VALUES"
    ):
        for ordering in (every_week, plain):
            change = f"UPDATE planner.policy_settings SET {ordering}, service_measure = "
            in_turns(f"least_cost, {ordering}", [change + "'least_cost'"], [change + "'cycle'"])
        measured(
            *psql(
                "UPDATE planner.alerts SET state = 'resolved', resolved_at = now() WHERE id IN "
                "(SELECT id FROM planner.alerts WHERE state = 'open' ORDER BY id OFFSET 20000)"
            )
        )
        listing, total = (
            ("buy-list", "--format", "csv"),
            psql(
                "SELECT 0.7 * sum(to_do.order_quantity * unit_cost) FROM planner.to_do "
                "JOIN planner.item_plans USING (item_id)"
            ),
        )
        budget = ("--budget", subprocess.check_output(total, text=True).strip())
        ratio = median(planner(*listing, *budget)[0] / planner(*listing)[0] for _ in range(5))
        print(f"a budget for 70% of 20,000 lines: {ratio:.2f} times as long as the plain list")


def ahead(options: argparse.Namespace) -> None:
    """Runs without the projection and with it, in turns. A helper process would not omit it."""
    plain = sys.executable, __file__, "--without-projection"
    kinds = {"usual": CATALOGUE, "terms": CATALOGUE + TERMS, "hub": CHAIN}
    for name, rows in kinds.items():
        with catalogue(options.items, rows=rows):
            planner("run", "--as-of", AS_OF)  # so that the alerts have settled
            trials = [(measured(*plain), planner("run", *IN_ONE_PROCESS)) for _ in range(5)]
        seconds, memory = (median(new[n] / old[n] for old, new in trials) for n in (0, 1))
        print(f"{name}: with the projection, {seconds:.2f} times the time, {memory:.2f} the memory")


def run_without_projection() -> None:
    from planner.cli.main import main
    from planner.planning import plan

    def nothing(*_: object) -> plan.YearAhead:  # a mock would keep every chunk that it is given
        return plan.YearAhead()

    with mock.patch.object(plan, "_year_ahead", new=nothing):
        main(["run", *IN_ONE_PROCESS])


def seasons(options: argparse.Namespace) -> None:
    with catalogue(options.items, 3 * 365, SHAPED, CATALOGUE + EVENTS):
        run_beside_copy(options.items)


def hub(options: argparse.Namespace) -> None:
    """The items are SKUs in 50 shops, under one hub."""
    with catalogue(options.items, rows=CHAIN):
        run_beside_copy(options.items)


def scaling(options: argparse.Namespace) -> None:
    sizes = []
    for items in (options.items * 3 // 10, options.items * 3):
        with catalogue(items):
            sizes.append(run_beside_copy(items))
    seconds, memory = (large / small for small, large in zip(*sizes, strict=True))
    print(f"ten times the items: {seconds:.1f} times the time, {memory:.1f} times the memory")


def start_up(options: argparse.Namespace) -> None:
    floor = sys.executable, "-c", "import sqlalchemy, psycopg"
    with catalogue(10):
        ratio = median(planner("sql", "select 1")[0] / measured(*floor)[0] for _ in range(21))
    print(f'sql "select 1" over importing SQLAlchemy and psycopg: {ratio:.2f}')


def main() -> None:
    benchmarks = {
        each.__name__: each
        for each in (start_up, usual, terms, money, ahead, seasons, hub, scaling)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=benchmarks, default=list(benchmarks))
    parser.add_argument("--items", type=int, default=100_000)
    parser.add_argument("--nights", type=int, default=30)
    parser.add_argument("--parts", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--without-projection", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.without_projection:
        return run_without_projection()
    if options.parts:  # in a process of its own, as a child's peak memory starts at its parent's
        where_the_time_goes()
        return one_changed_item()
    for name in ("PLANNER_DATABASE_URL", "PLANNER_DEMO", "PLANNER_CLUSTER"):
        os.environ.pop(name, None)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    for name in options.only:
        print(f"== {name}")
        benchmarks[name](options)
    return None


if __name__ == "__main__":
    main()
