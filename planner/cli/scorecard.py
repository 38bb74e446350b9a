"""`planner scorecard`."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, save, say, to_the_right
from planner.errors import Refusal
from planner.presenting.rows import Rows

if TYPE_CHECKING:
    from planner.use_cases.planning.scorecard import Scorecard

app = typer.Typer()

SCREENFUL = 24
TABLES = (
    "cycle_service_asked cycle_service_given fill_rate_asked fill_rate_given",
    "fill_rate stockout_days lost_units lost_sales",
    "stock_value excess_value turns advised_lines ordered_lines advice_ordered",
    "forecast_error forecast_bias own_forecast_error own_forecast_bias planner_error_on_own",
)


class By(StrEnum):
    all = "all"
    abc = "class"
    category = "category"
    supplier = "supplier"


def _month(text: str) -> date:
    try:
        return date.fromisoformat(f"{text}-01")
    except ValueError:
        raise Refusal(f'--month "{text}" is not a month.\nWrite it as YYYY-MM.') from None


@app.command()
def scorecard(
    by: Annotated[By, typer.Option(help="Give a row for each of these.")] = By.all,
    name: Annotated[
        str | None, typer.Option(metavar="CODE", help="Only this class, category or supplier.")
    ] = None,
    month: Annotated[
        date | None, typer.Option(parser=_month, metavar="YYYY-MM", help="Only this month.")
    ] = None,
    year: Annotated[
        bool, typer.Option("--year", help="Add up the twelve months to --month, or to the latest.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show how the plan has worked each month: service, stock, forecasts and advice ordered."""
    from planner.use_cases.planning.scorecard import NOTHING_YET, scorecard

    with connected() as (database, _):
        found = scorecard(database, by.value, name, month, year=year)
    if output:
        save(output, {".csv": found.rows.as_csv_file, ".xlsx": found.as_xlsx})
        say(f"Wrote {output}.")
    elif form is not Format.table:
        print_rows(found.rows, form)
    elif found.rows:
        _print_tables(found)
    for note in found.notes if found.rows else [NOTHING_YET]:
        say(note)


def _print_tables(found: "Scorecard") -> None:
    """Several, since all the figures side by side would fit no terminal."""
    rows = found.rows.records()[:SCREENFUL]
    labels = {
        "year_to" if found.is_of_a_year else "month": [
            row["month"].strftime("%Y-%m so far" if row["state"] == "so far" else "%Y-%m")
            for row in rows
        ]
    }
    if found.by != "all":
        labels[found.by] = [found.name_of(row) for row in rows]
    tables = [known for table in TABLES if (known := found.known(*table.split()))]
    for place, names in enumerate(tables):
        columns = labels | {
            name: to_the_right(name, [found.in_words(row, name) for row in rows]) for name in names
        }
        if place:
            print()
        print_rows(Rows(list(columns), list(zip(*columns.values(), strict=True))))
    if len(found.rows) > SCREENFUL:
        say(f"These are the first {SCREENFUL} of {len(found.rows):,}. --output FILE has them all.")
