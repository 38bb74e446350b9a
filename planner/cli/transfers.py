"""`planner transfers`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli.journal import warn_of_newer_data
from planner.cli.options import Format, FormatOption, connected
from planner.cli.orders.arguments import Drops, NewNumber, Output, Quantities
from planner.cli.orders.record import record_from
from planner.cli.output import print_rows, save, say

app = typer.Typer(name="transfers")

To = Annotated[str | None, typer.Option("--to", metavar="CODE", help="Only to this location.")]


@app.callback(invoke_without_command=True)
def show(
    context: typer.Context,
    source: Annotated[
        str | None, typer.Option("--from", metavar="CODE", help="Only from this location.")
    ] = None,
    to: To = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show what to send between your locations, or record it."""
    if context.invoked_subcommand:
        return
    from planner.use_cases.buying.transfers import transfers

    with connected() as (database, config):
        found = transfers(database, config, source, to)
        warn_of_newer_data(database)
    for note in found.notes:
        say(note)
    if output:
        save(output, {".csv": found.rows().as_csv_file, ".xlsx": found.as_xlsx})
        say(f"Wrote {output}.")
    elif found.routes or form is not Format.table:
        print_rows(found.rows(), form)
    else:
        say("Nothing to transfer. `planner plan --action waiting` shows what no source can send.")


@app.command()
def record(
    source: Annotated[str, typer.Argument(metavar="SOURCE")],
    to: To = None,
    po: NewNumber = None,
    changes: Quantities = None,
    drop: Drops = None,
    output: Output = None,
) -> None:
    """Record all that a location is to send as one transfer."""
    from planner.purchasing.order import Source

    record_from(Source(from_location=source), po, changes, drop, to, output)
