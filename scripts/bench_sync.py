#!/usr/bin/env python3
"""Measure syncing from PostgreSQL: the first sync beside an import, and a day's as history grows.

Run it with .venv/bin/python. The sales are those of bench_import.py. The source is another database
of the planner's own server, so the two share the machine.
"""

import argparse
import os
import statistics
import subprocess
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import psycopg
from bench_import import LAST_DAY, seconds_and_bytes, write_sales
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from throwaway import PLANNER, throwaway_home

NIGHTS = 9


def add_source() -> str:
    """An empty one. Return how to connect to it."""
    own = subprocess.check_output([*PLANNER, "db", "url"], text=True).strip()
    with psycopg.connect(own, autocommit=True) as session:
        session.execute("CREATE DATABASE erp")
    with psycopg.connect(erp := make_conninfo(own, dbname="erp")) as session:
        session.execute("CREATE TABLE sales (sku text, date date, quantity integer)")
        session.execute("CREATE INDEX ON sales (date)")
    url = f"postgresql://?{urlencode(conninfo_to_dict(erp))}"
    adding = ["source", "add", "erp", url, "--query", "demand=SELECT * FROM sales"]
    subprocess.run([*PLANNER, *adding], check=True, capture_output=True)
    return erp


def sell(erp: str, file: Path, items: int, days_ago: range) -> int:
    rows = write_sales(file, items, days_ago)
    with psycopg.connect(erp, autocommit=True) as session, file.open("rb") as content:
        with session.cursor().copy("COPY sales FROM STDIN (FORMAT csv, HEADER)") as copy:
            while part := content.read(1 << 16):
                copy.write(part)
        session.execute("VACUUM ANALYZE sales")
        session.execute("CHECKPOINT")
    return rows


def first_sync(home: Path, erp: str, items: int, days: int) -> tuple[float, int]:
    """Its seconds and its memory."""
    rows = sell(erp, home / "sales.csv", items, before_the_nights(days))
    seconds, memory = seconds_and_bytes("sync")
    print(f"A first sync of {rows:,} rows: {seconds:.1f} s in {memory / 1e6:.0f} MB", flush=True)
    return seconds, memory


def nightly_syncs(sources: dict[Path, str], items: int) -> list[float]:
    """The median seconds of each home's. They take turns, since the machine's speed wanders."""
    seconds: dict[Path, list[float]] = {home: [] for home in sources}
    for night in range(NIGHTS, 0, -1):
        for home, erp in sources.items():
            os.environ["PLANNER_HOME"] = str(home)
            sell(erp, home / "sales.csv", items, days_back(night, 1))
            seconds[home].append(seconds_and_bytes("sync")[0])
    return [statistics.median(nights) for nights in seconds.values()]


def days_back(first: int, number: int) -> range:
    """So many days, from one that was some days before today. A sync compares the latest."""
    ahead = (date.today() - LAST_DAY).days  # noqa: DTZ011
    return range(first - ahead, first - ahead - number, -1)


def before_the_nights(days: int) -> range:
    return days_back(NIGHTS + days, days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000)
    parser.add_argument("--years", type=int, nargs="+", default=[2], help="Histories, besides one.")
    arguments = parser.parse_args()
    items, histories = arguments.items, [1, *arguments.years]
    with throwaway_home() as folder:
        write_sales(year := folder / "year.csv", items, before_the_nights(365))
        importing, room = seconds_and_bytes("import", "demand", str(year))
    print(f"Importing the year as CSV: {importing:.1f} s in {room / 1e6:.0f} MB", flush=True)
    with ExitStack() as homes:
        sources, firsts = {}, []
        for years in histories:
            home = homes.enter_context(throwaway_home())
            sources[home] = add_source()
            firsts.append(first_sync(home, sources[home], items, 365 * years))
        nights = nightly_syncs(sources, items)
    seconds, memory = firsts[0]
    print(
        f"A year's first sync over the import: {seconds / importing:.2f} of its time, "
        f"{memory / room:.2f} of its memory"
    )
    for years, night in zip(histories, nights, strict=True):
        print(f"A day's sync in year {years + 1}: {night:.1f} s, {night / nights[0]:.2f}")


if __name__ == "__main__":
    main()
