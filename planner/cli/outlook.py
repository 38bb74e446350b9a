"""`planner outlook`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.journal import warn_of_newer_data
from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import check_ending, print_rows, save, say, to_the_right, writing
from planner.errors import Refusal
from planner.presenting.rows import Rows
from planner.presenting.words import money, one_line

if TYPE_CHECKING:
    from planner.config import Config
    from planner.db.database import Database
    from planner.use_cases.outlook.months import Outlook

app = typer.Typer()

GROUPS_IN_A_TABLE = 10
SCREENFUL = 50
MOST_LINES_AT_ONCE = 200_000  # only a CSV file is written batch by batch


class By(StrEnum):
    supplier = "supplier"
    category = "category"
    location = "location"


@app.command()
def outlook(
    by: Annotated[By | None, typer.Option(help="Show the months of each.")] = None,
    only: Annotated[
        str | None, typer.Option(metavar="NAME", help="With --by, show only this one.")
    ] = None,
    supplier: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Make a forecast to send to this supplier instead."),
    ] = None,
    late: Annotated[
        bool, typer.Option("--late", help="List the customer orders that cannot be met in time.")
    ] = False,
    orders: Annotated[
        bool, typer.Option("--orders", help="List the planned order lines, of --supplier if given.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show the next 12 months' purchases, payments, sales and stock value."""
    if sum([bool(by or only is not None), late, orders or supplier is not None]) > 1:
        raise Refusal(
            "--by, --late and --supplier or --orders each ask for a different list.\n"
            "Pass one of them. For one supplier's money, pass --by supplier --only NAME."
        )
    if output:
        check_ending(output, (".csv", ".xlsx"))
    with connected() as (database, config):
        if late:
            _late_orders(database, config, output, form)
        elif orders:
            _planned_orders(database, config, supplier, output, form)
        elif supplier is not None:
            _forecast(database, config, supplier, output, form)
        else:
            _months(database, config, by, only, output, form)
        warn_of_newer_data(database)
    if output:
        say(f"Wrote {output}.")


def _months(
    database: "Database",
    config: "Config",
    by: By | None,
    only: str | None,
    output: Path | None,
    form: Format,
) -> None:
    from planner.use_cases.outlook.months import outlook
    from planner.use_cases.outlook.months_workbook import as_xlsx
    from planner.use_cases.planning.browse_plan import PlanIndexCache

    most = GROUPS_IN_A_TABLE if form is Format.table and not output else None
    found = outlook(database, config, PlanIndexCache(), by.value if by else None, only, most=most)
    if output:
        save(output, {".csv": found.rows().as_csv_file, ".xlsx": lambda: as_xlsx(found)})
    else:
        print_rows(_as_table(found) if form is Format.table else found.rows(), form)
    if found.group_count > len(found.groups):
        say(f"These {most} of {found.group_count:,} buy most. --output FILE has them all.")
    say("\n".join(found.notes))


def _as_table(found: "Outlook") -> Rows:
    from planner.use_cases.outlook.figures import MONEY

    def shown(amount: float | None) -> str:
        return "unknown" if amount is None else money(amount, found.currency)

    lines = []
    for group in found.listed:
        periods = {month.label: month._asdict() for month in group.months} | {"Total": group.year}
        for label, sums in periods.items():
            cells = {name: shown(sums[name]) for name in MONEY}
            if label == "Total":
                cells["stock_value"] = ""
            lines.append({found.by or "": found.label(group), "month": label} | cells)
    columns = {name: [line[name] for line in lines] for name in (found.by, "month") if name}
    columns |= {name: to_the_right(name, [line[name] for line in lines]) for name in MONEY}
    return Rows(list(columns), list(zip(*columns.values(), strict=True)))


def _forecast(
    database: "Database", config: "Config", supplier: str, output: Path | None, form: Format
) -> None:
    from planner.use_cases.outlook.supplier_forecast import supplier_forecast
    from planner.use_cases.planning.browse_plan import PlanIndexCache

    forecast, notes = supplier_forecast(database, config, PlanIndexCache(), supplier)
    if output:
        save(output, {".csv": forecast.rows().as_csv_file, ".xlsx": forecast.as_xlsx})
    elif form is not Format.table:
        print_rows(forecast.rows(), form)
    elif forecast.quantities:
        print(*map(one_line, forecast.heading), "Quantities are in units.\n", sep="\n")
        print_rows(forecast.grid())
    if not forecast.quantities:
        say(f"No order with {forecast.supplier} is planned.")
    for note in notes:
        say(note)


def _late_orders(database: "Database", config: "Config", output: Path | None, form: Format) -> None:
    from planner.use_cases.outlook.late_orders import late_orders

    found = late_orders(database, config)
    if output:
        save(output, {".csv": found.rows.as_csv_file, ".xlsx": found.as_xlsx})
    elif form is not Format.table:
        print_rows(found.rows, form)
    elif found.total:
        print_rows(found.rows.without_empty_columns("customer"))
        say("ready_on is the first day on which all of it could be there, if it can be had at all.")
    if not found.total:
        say("The plan knows of no customer order that cannot be met in time.")
    for note in found.warnings:
        say(note)


def _planned_orders(
    database: "Database", config: "Config", supplier: str | None, output: Path | None, form: Format
) -> None:
    from planner.presenting.workbook import as_table
    from planner.use_cases.outlook.planned_orders import planned_orders, write_planned_orders

    is_table = form is Format.table and not output
    is_csv = output.suffix.lower() == ".csv" if output else form is Format.csv
    most = SCREENFUL if is_table or is_csv else MOST_LINES_AT_ONCE
    found = planned_orders(database, config, most, supplier=supplier)
    if is_csv and output:
        with writing(output), output.open("w", encoding="utf-8-sig", newline="") as file:
            write_planned_orders(database, file, supplier=supplier)
    elif is_csv:
        write_planned_orders(database, sys.stdout, supplier=supplier)
    elif found.next and not is_table:
        raise Refusal(f"There are over {most:,} lines.\nAsk for CSV, or for one --supplier.")
    elif output:
        save(output, {".xlsx": lambda: as_table(found.rows, f"Planned orders {found.as_of}")})
    else:
        print_rows(found.rows, form)
        if found.next:
            say(f"These are the first {most}. --output FILE.csv has them all.")
    for note in found.warnings:
        say(note)
