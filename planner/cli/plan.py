"""`planner run`, `planner replan`, `planner plan` and `planner explain`."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from textwrap import wrap
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.channels import deliver_after_run
from planner.cli.journal import warn_of_newer_data
from planner.cli.options import (
    Format,
    FormatOption,
    Location,
    Supplier,
    action_option,
    connected,
    date_option,
)
from planner.cli.output import print_rows, progress_bar, say
from planner.compute.helpers import helpers_started
from planner.errors import Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import one_line
from planner.system.loading import load_meanwhile, loading
from planner.system.memory import keep_freed_memory

if TYPE_CHECKING:
    from planner.compute.choice import Workers
    from planner.config import Config
    from planner.db.database import Database
    from planner.use_cases.planning.explain import Explanation

app = typer.Typer()

SCREENFUL = 50
LABEL_WIDTH, MEANING_WIDTH = 20, 72
MARGIN = " " * (LABEL_WIDTH + 6)
TABLE_COLUMNS = {
    "sku": "sku",
    "location": "location",
    "action": "action",
    "order_quantity": "order",
    "on_hand": "on hand",
    "on_order": "on order",
    "reorder_point": "reorder at",
    "stockout_date": "runs out",
    "supplier": "supplier",
}


@app.command()
def run(
    as_of: Annotated[date | None, date_option("--as-of", "Plan for this date, not today.")] = None,
    dry: Annotated[bool, typer.Option("--dry-run", help="Print the plan; store nothing.")] = False,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="Run in N processes.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Recalculate the plan and its alerts."""
    if cluster and workers:
        raise Refusal("--cluster and --workers both say where to run.\nPass one of them.")
    with _ready_to_run(cluster, workers) as (database, config, at):
        from planner.use_cases.planning.recalculate import dry_run, recalculate

        if dry:
            with progress_bar("Planning") as progress:
                day = as_of or config.today()
                summary, rows = dry_run(database, day, workers=at, progress=progress)
            shown = rows.values[:SCREENFUL] if form is Format.table else rows.values
            print_plan(Rows(rows.columns, shown), len(rows), form, "--format csv")
            say("\n".join([*summary.warnings, str(summary)]))
            return
        try:
            with progress_bar("Planning") as progress:
                summary = recalculate(database, config, as_of, workers=at, progress=progress)
            say("\n".join([*summary.warnings, str(summary)]))
        finally:
            deliver_after_run(database, config)  # a failure is a message too


@contextmanager
def _ready_to_run(
    cluster: str | None, processes: int | None
) -> Iterator[tuple["Database", "Config", "Workers"]]:
    """Any helpers start before the arithmetic is loaded, so that all processes load it at once."""
    keep_freed_memory()
    with connected() as (database, config):
        from planner.use_cases.planning.processes import processes_wanted

        cluster = None if processes else cluster or config.cluster
        processes = 1 if cluster else processes or processes_wanted(database)
        if processes > 1:
            database.prepare_for_helpers()
        with helpers_started(processes - 1) as helpers:
            with loading():
                import planner.use_cases.planning.recalculate  # noqa: F401
                from planner.compute.choice import workers_at

            load_meanwhile("scipy.special", "scipy.optimize")
            yield database, config, workers_at(cluster, helpers)


@app.command()
def replan(
    as_of: Annotated[date | None, date_option("--as-of", "The plan is for this date.")] = None,
) -> None:
    """Plan again only the items that have changed. If that is not enough, do a full run."""
    with loading():
        from planner.planning.again import NeedsFullRun
        from planner.use_cases.planning.replan import replan

    with connected() as (database, config):
        try:
            say(str(replan(database, as_of or config.today())))
        except NeedsFullRun as reason:
            say(str(reason))
        else:
            return deliver_after_run(database, config)
    return run(as_of)


@app.command()
def plan(
    sku: Annotated[str | None, typer.Option(metavar="CODE", help="Only this SKU.")] = None,
    location: Location = None,
    supplier: Supplier = None,
    category: Annotated[str | None, typer.Option(metavar="CODE", help="Only this one.")] = None,
    abc: Annotated[str | None, typer.Option(metavar="A|B|C", help="Only this class.")] = None,
    action: Annotated[
        str | None, action_option("Only this action, such as buy or expedite.")
    ] = None,
    below: Annotated[bool, typer.Option("--below", help="Only below the reorder point.")] = False,
    to_check: Annotated[bool, typer.Option("--to-check", help="Only doubtful lines.")] = False,
    limit: Annotated[
        int | None,
        typer.Option(min=1, max=10**9, metavar="ROWS", help="A table shows 50; CSV and JSON all."),
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Print the plan, most urgent first. CSV and JSON have every column."""
    from planner.use_cases.planning.browse_plan import PlanFilter, show_plan

    only = PlanFilter(
        sku=sku,
        location=location,
        supplier=supplier,
        category=category,
        abc_class=abc,
        action=action,
        below_reorder_point=below,
        to_check=to_check,
    )
    with connected() as (database, _):
        rows, total = show_plan(
            database, only, limit or (SCREENFUL if form is Format.table else None)
        )
        warn_of_newer_data(database)
    print_plan(rows, total, form, "--limit")


def print_plan(rows: Rows, total: int, form: Format, flag_for_more: str) -> None:
    if form is not Format.table:
        print_rows(rows, form)
        return
    print_rows(Rows(list(TABLE_COLUMNS.values()), rows.select(*TABLE_COLUMNS).values))
    if total > len(rows):
        say(f"These are the {len(rows):,} most urgent of {total:,}. Pass {flag_for_more} for more.")
    if warned := sum(row["warnings"] is not None for row in rows.records()):
        say(f"{warned:,} of these have warnings, which `planner explain SKU` shows.")


@app.command()
def explain(sku: str, location: Location = None) -> None:
    """Show how an item's figures came about."""
    from planner.use_cases.planning.explain import explain

    with connected() as (database, config):
        explanations = explain(database, config, sku, location)
        warn_of_newer_data(database)
    defined = set[str]()  # a SKU may have many locations, and each figure is defined once
    for place, explanation in enumerate(explanations):
        if place:
            print()
        print("\n".join(map(one_line, _explained(explanation, defined))))


def _explained(explanation: "Explanation", defined: set[str]) -> Iterator[str]:
    yield from (explanation.title, explanation.verdict)
    if check := explanation.check:
        yield from (f"Check this line. {check.reason} {check.step}", f"  {check.command}")
    yield from (f"Warning: {warning}." for warning in explanation.warnings)
    for title, lines in explanation.sections.items():
        yield from ("", title)
        for line in lines:
            yield f"  {line.label:<{LABEL_WIDTH}}  {line}"
            if line.meaning not in defined:
                defined.add(line.meaning)
                yield from (MARGIN + part for part in wrap(line.meaning, MEANING_WIDTH))
