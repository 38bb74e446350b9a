#!/usr/bin/env python3
"""Follow every buy list on real daily sales, and see how the lines with a check_reason fared.

Run it with .venv/bin/python. The replay is that of `checks/lists.py` in the folder `shared` beside
the checkout, whose figures it prints too.
"""

import argparse
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import polars as pl

ROOT = Path(__file__).resolve().parents[1]
DOUBTS = "SELECT sku FROM planner.plan WHERE check_reason IS NOT NULL"


def replay(file: Path, weeks: int, lead_time: int) -> tuple[dict[str, float], pl.DataFrame]:
    """The check's own figures, and a row for each line that was ordered."""
    sys.path.insert(0, str(ROOT.parent / "shared" / "checks"))
    lists = import_module("lists")
    sales, lines = lists.read_sales(file), []
    with lists.fresh_planner() as planner:
        planner.load("skus", ["sku", "unit_cost"], sales.cost.items())
        planner("policy", "set", f"lead_time_days={lead_time}", f"review_days={lists.REVIEW_DAYS}")
        plan = lists.product(planner)

        def noting_each_line(shop: Any, day: int) -> Any:
            to_buy, position = plan(shop, day), shop.positions(day)
            doubtful = {row["sku"] for row in planner.rows(DOUBTS)}
            for sku, units in to_buy.items():
                needed = sum(sales.demand[sku][day : day + lead_time + lists.GRACE_DAYS])
                unneeded = min(max(position[sku] + units - needed, 0), units)
                lines.append((sku in doubtful, units * sales.cost[sku], unneeded * sales.cost[sku]))
            return to_buy

        ours = lists.play(sales, noting_each_line, weeks, lead_time)
    schema = {"to_check": pl.Boolean, "money": pl.Float64, "unneeded": pl.Float64}
    figures = lists.against_textbook(sales, ours, weeks, lead_time)
    return figures, pl.DataFrame(lines, schema, orient="row")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--weeks", type=int, default=26)
    parser.add_argument("--lead-time", type=int, default=21)
    options = parser.parse_args()
    figures, lines = replay(options.file, options.weeks, options.lead_time)
    print(", ".join(f"{name} {value:.3f}" for name, value in figures.items()))
    for title, part in (
        ("To check", lines.filter("to_check")),
        ("Sound", lines.filter(to_check=False)),
    ):
        money, unneeded = float(part["money"].sum()), float(part["unneeded"].sum())
        print(
            f"{title}: {part.height / lines.height:.1%} of the lines, "
            f"{money / float(lines['money'].sum()):.1%} of the money, "
            f"of which {unneeded / (money or 1):.1%} went unneeded"
        )


if __name__ == "__main__":
    main()
