"""`planner whatif`."""

from datetime import date
from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, connected, date_option
from planner.cli.output import print_rows, progress_bar, say
from planner.cli.policy import Class, Code
from planner.presenting.rows import Rows
from planner.presenting.words import percent

app = typer.Typer()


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
    """Show stock value, carrying cost and lost margin at other service levels or lead times."""
    from planner.planning.settings.scope import Scope
    from planner.use_cases.planning.whatif import SERVICE_LEVELS, whatif

    scope, levels = Scope(sku, location, category, supplier, abc), service_level or SERVICE_LEVELS
    with connected() as (database, config), progress_bar("Planning") as progress:
        result = whatif(database, config, levels, lead_time, scope, as_of, progress)
    rows = result.rows
    if form is Format.table:
        rows = rows.without_empty_columns("annual_lost_margin", "annual_total_cost")
        shown = [
            (lead, percent(level) if level else "current", units, *(round(m, 0) for m in money))
            for lead, level, units, *money in rows.values
        ]
        rows = Rows(rows.columns, shown)
    print_rows(rows, form)
    say("\n".join(result.notes))
