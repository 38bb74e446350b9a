"""`planner backtest` and `planner whatif`."""

from datetime import date
from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, connected, date_option
from planner.cli.output import print_rows, progress_bar, say
from planner.cli.policy import Class, Code
from planner.rows import Rows
from planner.words import percent

app = typer.Typer()

LEGEND = """\
Coverage: the share of waits whose demand stayed within the reorder point.
Fill rate: the share of units served from stock. Stock value: on an average day."""


@app.command()
def backtest(
    weeks: Annotated[int, typer.Option(min=6, max=260, help="How much history to replay.")] = 26,
    as_of: Annotated[date | None, date_option("--as-of", "End the replay before this.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Replay your own history, and show the service that each method would have given."""
    from planner.use_cases.backtest import backtest

    with connected() as (database, config), progress_bar("Replaying") as progress:
        result = backtest(database, as_of or config.today(), weeks, progress)
    rows = result.rows
    if form is Format.table:
        shown = [
            (
                method,
                *(None if share is None else f"{share:6.1%}" for share in shares),
                round(value, 0),
            )
            for method, *shares, value in rows.values
        ]
        rows = Rows(rows.columns, shown)
    print_rows(rows, form)
    say("\n".join([*result.notes, LEGEND]))


@app.command()
def whatif(
    service_level: Annotated[
        list[str] | None, typer.Option(metavar="SHARE", help="A level to try. May be repeated.")
    ] = None,
    lead_time: Annotated[
        str | None, typer.Option(metavar="DAYS", help="Also try this one, or a change such as +7.")
    ] = None,
    sku: Code = None,
    location: Code = None,
    category: Code = None,
    supplier: Code = None,
    abc: Class = None,
    as_of: Annotated[date | None, date_option("--as-of", "Default: the plan's date.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show stock value and carrying cost at other service levels or lead times."""
    from planner.planning.policy import Scope
    from planner.use_cases.whatif import SERVICE_LEVELS, whatif

    scope, levels = Scope(sku, location, category, supplier, abc), service_level or SERVICE_LEVELS
    with connected() as (database, config), progress_bar("Planning") as progress:
        result = whatif(database, config, levels, lead_time, scope, as_of, progress)
    rows = result.rows
    if form is Format.table:
        shown = [
            (lead, percent(level) if level else "current", units, *(round(m, 0) for m in money))
            for lead, level, units, *money in rows.values
        ]
        rows = Rows(rows.columns, shown)
    print_rows(rows, form)
    say("\n".join(result.notes))
