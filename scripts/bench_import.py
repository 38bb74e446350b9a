#!/usr/bin/env python3
"""Measure importing on a throwaway database: time beside a plain COPY, memory, journal and undo.

Run it with .venv/bin/python. The sales are synthetic: a year in which an item sells on 30% of days.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import psycopg
from throwaway import PLANNER, throwaway_home

JOURNAL = ("journal", "import_log", "journal_rows", "journal_ids", "journal_days")
LAST_DAY = date(2026, 1, 1)


def write_sales(path: Path, items: int, days_ago: range) -> int:
    """A day at a time, as a till writes them. Returns the number of rows."""
    rng, rows = np.random.default_rng(abs(days_ago.start)), 0
    with path.open("wb") as file:
        for ago in days_ago:
            sold = np.flatnonzero(rng.random(items) < 0.3)
            day = pl.DataFrame({"sku": sold, "quantity": rng.geometric(0.3, len(sold))}).select(
                pl.format("S{}", "sku"), pl.lit(LAST_DAY - timedelta(ago)).alias("date"), "quantity"
            )
            day.write_csv(file, include_header=not rows)
            rows += day.height
    return rows


def seconds_and_bytes(*arguments: str) -> tuple[float, int]:
    """Of one command, and its memory at the peak."""
    start = time.perf_counter()
    process = subprocess.Popen([*PLANNER, *arguments], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"planner {' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def report_import(title: str, path: Path, rows: int, *flags: str) -> float:
    seconds, peak_bytes = seconds_and_bytes("import", "demand", str(path), *flags)
    print(
        f"{title:<26}{rows:>12,} rows{path.stat().st_size / 1e6:>7.0f} MB"
        f"{seconds:>8.1f} s{peak_bytes / 1e6:>8.0f} MB of memory",
        flush=True,
    )
    return seconds


def seconds_to_copy(url: str, path: Path) -> float:
    with psycopg.connect(url, autocommit=True) as session, path.open("rb") as file:
        session.execute(
            "CREATE TABLE keyed (sku text, day date, n numeric, PRIMARY KEY (sku, day))"
        )
        start = time.perf_counter()
        with session.cursor().copy("COPY keyed FROM STDIN (FORMAT csv, HEADER)") as copy:
            while part := file.read(1 << 16):
                copy.write(part)
        return time.perf_counter() - start


def megabytes(url: str, *tables: str) -> float:
    query = "SELECT sum(pg_total_relation_size('planner.' || name)) FROM unnest(%s::text[]) AS name"
    with psycopg.connect(url) as session:
        [(size,)] = session.execute(query, [list(tables)])
    return float(size) / 1e6


def seconds_to_undo(path: Path) -> float:
    """The median of three times that the file is imported and taken back."""
    times = []
    for _ in range(3):
        subprocess.run([*PLANNER, "import", "demand", path], check=True, capture_output=True)
        start = time.perf_counter()
        subprocess.run([*PLANNER, "undo"], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def seconds_to_undo_after_a_week(folder: Path, items: int, day: Path) -> float:
    write_sales(week := folder / "week.csv", items, range(7, 0, -1))
    with throwaway_home():
        subprocess.run([*PLANNER, "import", "demand", week], check=True, capture_output=True)
        return seconds_to_undo(day)


def measure(folder: Path, items: int, *, with_copy: bool) -> None:
    url = subprocess.check_output([*PLANNER, "db", "url"], text=True).strip()
    year, day = folder / "year.csv", folder / "day.csv"
    year_rows = write_sales(year, items, range(365, 0, -1))
    day_rows = write_sales(day, items, range(1))
    importing = report_import("a year", year, year_rows)
    journal, data = megabytes(url, *JOURNAL), megabytes(url, "demand_observations", "items", "skus")
    print(f"Its journal has {journal:.1f} MB and its data {data:.0f} MB: {journal / data:.1%}")
    old, young = seconds_to_undo(day), seconds_to_undo_after_a_week(folder, items, day)
    print(f"Undoing a day takes {old:.1f} s after a year, and {young:.1f} s after a week")
    report_import("one more day", day, day_rows)
    report_import("that day again, --replace", day, day_rows, "--replace")
    if with_copy:
        copying = seconds_to_copy(url, year)
        print(
            f"COPY into a keyed table takes {copying:.1f} s: a ratio of {importing / copying:.2f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000)
    parser.add_argument("--no-copy", action="store_true", help="skip the plain COPY")
    arguments = parser.parse_args()
    with throwaway_home() as folder:
        measure(folder, arguments.items, with_copy=not arguments.no_copy)


if __name__ == "__main__":
    main()
