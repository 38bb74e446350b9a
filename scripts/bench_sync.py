#!/usr/bin/env python3
"""Measure syncing from PostgreSQL: the first sync beside an import, and a day's as history grows.

Run it with .venv/bin/python. The sales are those of bench_import.py. The source is another database
of the planner's own server, so the two share the machine.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from urllib.parse import urlencode

import psycopg
from bench_import import LAST_DAY, PLANNER, seconds_and_bytes, write_sales
from psycopg.conninfo import conninfo_to_dict, make_conninfo

NIGHTS = 3


@contextmanager
def installation() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="planner-bench-") as folder:
        os.environ["PLANNER_HOME"] = folder
        try:
            subprocess.run([*PLANNER, "db", "url"], check=True, capture_output=True)
            yield Path(folder)
        finally:
            subprocess.run([*PLANNER, "db", "stop"], check=False, capture_output=True)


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


def measure_syncs(items: int, days: int) -> tuple[float, int, float]:
    """The seconds and the memory of the first, and the median seconds of a night's."""
    with installation() as folder:
        erp, nights = add_source(), []
        rows = sell(erp, folder / "sales.csv", items, before_the_nights(days))
        seconds, memory = seconds_and_bytes("sync")
        for night in range(NIGHTS, 0, -1):
            sell(erp, folder / "sales.csv", items, days_back(night, 1))
            nights.append(seconds_and_bytes("sync")[0])
    night_seconds = statistics.median(nights)
    print(
        f"{rows:,} rows: a first sync {seconds:.1f} s in {memory / 1e6:.0f} MB, "
        f"a day's {night_seconds:.1f} s",
        flush=True,
    )
    return seconds, memory, night_seconds


def days_back(first: int, number: int) -> range:
    """So many days, from one that was some days before today. A sync compares the latest."""
    ahead = (date.today() - LAST_DAY).days  # noqa: DTZ011
    return range(first - ahead, first - ahead - number, -1)


def before_the_nights(days: int) -> range:
    return days_back(NIGHTS + days, days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000)
    items = parser.parse_args().items
    os.environ.pop("PLANNER_DATABASE_URL", None)
    with installation() as folder:
        write_sales(year := folder / "year.csv", items, before_the_nights(365))
        importing, room = seconds_and_bytes("import", "demand", str(year))
    print(f"Importing the year as CSV: {importing:.1f} s in {room / 1e6:.0f} MB", flush=True)
    seconds, memory, after_a_year = measure_syncs(items, 365)
    *_, after_two_years = measure_syncs(items, 730)
    print(
        f"A first sync over the import: {seconds / importing:.2f} of its time, "
        f"{memory / room:.2f} of its memory"
    )
    print(
        f"A day's sync after two years, over one after a year: {after_two_years / after_a_year:.2f}"
    )


if __name__ == "__main__":
    main()
