#!/usr/bin/env python
"""Time the main pages on a large synthetic catalogue, at rest and during runs.

At rest, each page's median must be within 20 times that of /readyz, or 300 ms if that is more.
Outlook's must also be within twice that of Today. During a run, every request must be answered.
Run it with .venv/bin/python from the project's root.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path

import httpx
import numpy as np
import polars as pl

COMMAND = [sys.executable, "-m", "planner"]
ROUNDS = 20
SUPPLIERS = 60
CATEGORIES = 3000
OUTLOOK_TIMES_TODAY = 2
DAYS = 365
Timings = dict[str, list[float]]


def planner(*arguments: object) -> str:
    done = subprocess.run([*COMMAND, *map(str, arguments)], check=True, stdout=subprocess.PIPE)
    return done.stdout.decode().strip()


def catalogue(items: int, today: date) -> dict[str, pl.DataFrame]:
    """A year in which three item-days in ten have a sale. Four items in ten need buying."""
    chance = np.random.default_rng(1)
    number, day = np.arange(items), np.datetime64(today, "D")
    sku = "S" + pl.Series(number).cast(pl.String)
    sold, ago = np.nonzero(chance.random((items, DAYS)) < chance.beta(0.6, 1.4, (items, 1)))
    quantity = 1 + chance.exponential(chance.lognormal(0.5, 1, items)[sold]).astype(int)
    line = np.repeat(number, 3)
    placed = day - np.tile([100, 180, 260], items)
    received = placed + 3 + line % SUPPLIERS + chance.integers(5, size=len(line))
    columns: dict[str, dict[str, object]] = {
        "skus": {
            "sku": sku,
            "name": "Synthetic part " + pl.Series(chance.permutation(items)).cast(pl.String),
            "supplier": "V" + pl.Series(number % SUPPLIERS).cast(pl.String),
            "category": "C" + pl.Series(number % CATEGORIES).cast(pl.String),
            "unit_cost": chance.uniform(1, 90, items).round(2),
        },
        "stock": {"sku": sku, "on_hand": chance.integers(100, size=items)},
        "orders": {
            "po": pl.Series(placed).cast(pl.String),
            "sku": sku[line],
            "order_date": placed,
            "receipt_date": received,
            "quantity": np.full(len(line), 50),
        },
        "demand": {"sku": sku[sold], "date": day - 1 - ago, "quantity": quantity},
    }
    return {kind: pl.DataFrame(frame) for kind, frame in columns.items()}


def load(items: int, folder: Path) -> None:
    today = date.fromisoformat(planner("sql", "SELECT current_date", "--format", "csv").split()[1])
    for kind, rows in catalogue(items, today).items():
        rows.write_parquet(folder / "rows.parquet")
        planner("import", kind, folder / "rows.parquet")
    (folder / "rows.parquet").unlink()
    planner("run")


@contextmanager
def served(token: str, *flags: str, **settings: str) -> Iterator[httpx.Client]:
    command = [*COMMAND, "serve", "--port", "0", *flags]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, env=os.environ | settings
    ) as server:
        try:
            said = (re.search(r"http://\S+:\d+", line) for line in server.stderr or ())
            address = next(filter(None, said))[0]
            headers = {"Authorization": f"Bearer {token}"}
            with httpx.Client(
                base_url=address, headers=headers, timeout=600, trust_env=False
            ) as web:
                yield web
        finally:
            server.terminate()
            server.communicate()


def time_pages(web: httpx.Client, items: int, goes_on: Callable[[int], bool]) -> Timings:
    chance, timings, rounds = random.Random(1), Timings(), 0
    while goes_on(rounds):
        rounds += 1
        pages = {
            "/readyz": "/readyz",
            "Today": f"/?page={chance.randint(1, 6)}",
            "Today, one supplier": f"/?supplier=V{chance.randrange(SUPPLIERS)}",
            "Items": "/items",
            "Items, sorted, deep page": f"/items?sort=sku&page={chance.randint(1, items // 50)}",
            "Items, searched": f"/items?search=part+{chance.randrange(1000)}",
            "Item": f"/item?sku=S{chance.randrange(items)}",
            "Suppliers": "/suppliers",
            "Outlook": "/outlook",
            "Outlook, by supplier": "/outlook?by=supplier",
            "Outlook, by category": "/outlook?by=category",
            "Outlook, one supplier": f"/outlook?by=supplier&name=V{chance.randrange(SUPPLIERS)}",
        }
        for name, address in pages.items():
            start = time.perf_counter()
            web.get(address).raise_for_status()
            timings.setdefault(name, []).append(1000 * (time.perf_counter() - start))
    return timings


def measure(items: int, token: str) -> dict[str, Timings]:
    timings = {}
    with served(token, "--no-schedule") as web, ThreadPoolExecutor() as beside:
        time_pages(web, items, lambda rounds: rounds < 1)  # reads the plan, compiles the templates
        timings["at rest"] = time_pages(web, items, lambda rounds: rounds < ROUNDS)
        run = beside.submit(web.post, "/api/v1/runs")
        timings["run now"] = time_pages(web, items, lambda rounds: not run.done())
        last = run.result().raise_for_status().json()["id"]

    with served(token, PLANNER_SCHEDULE="* * * * * *") as web:

        def newest() -> tuple[int, bool]:
            run = web.get("/api/v1/runs?limit=1").json()["items"][0]
            return run["id"], run["status"] == "running"

        web.get("/items").raise_for_status()
        while (begun := newest()) <= (last, True) or not begun[1]:
            time.sleep(0.1)
        timings["scheduled run"] = time_pages(web, items, lambda rounds: newest() == begun)
    return timings


def report(timings: dict[str, Timings]) -> bool:
    medians = {name: statistics.median(times) for name, times in timings["at rest"].items()}
    limit = max(20 * medians["/readyz"], 300)
    print(f"{'ms: median / worst':<26}", *(f"{when:>15}" for when in timings), " times /readyz")
    for name, median in medians.items():
        series = [each[name] for each in timings.values()]
        cells = (f"{statistics.median(times):.0f} / {max(times):.0f}" for times in series)
        ratio = median / medians["/readyz"]
        print(f"{name:<26}", *(f"{cell:>15}" for cell in cells), f"{ratio:>14.1f}")
    print(f"{'rounds':<26}", *(f"{len(each['Today']):>15}" for each in timings.values()))
    slow = [name for name, median in medians.items() if median > limit]
    print(f"Over the limit of {limit:.0f} ms: {', '.join(slow) or 'none'}.")
    outlook = max(median for name, median in medians.items() if name.startswith("Outlook"))
    ratio = outlook / medians["Today"]
    print(f"The slowest Outlook takes {ratio:.2f} times Today. The limit is {OUTLOOK_TIMES_TODAY}.")
    return not slow and ratio <= OUTLOOK_TIMES_TODAY


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000)
    parser.add_argument("--home", type=Path, help="Keep the catalogue here, and use it again.")
    given = parser.parse_args()
    with ExitStack() as ending:
        home = given.home or Path(ending.enter_context(tempfile.TemporaryDirectory()))
        for name in [name for name in os.environ if name.startswith("PLANNER_")]:
            del os.environ[name]  # so that this can never load into a real database
        marker = home / f"benchmark-of-{given.items}"
        if home.exists() and any(home.iterdir()) and not marker.exists():
            parser.error(f"{home} holds something else. Give a new folder.")
        os.environ.update(PLANNER_HOME=str(home))
        ending.callback(planner, "db", "stop")
        if not marker.exists():
            load(given.items, home)
            marker.touch()
        token = planner("token", "create", f"benchmark {time.time()}", "--role", "admin")
        return 0 if report(measure(given.items, token)) else 1


if __name__ == "__main__":
    sys.exit(main())
