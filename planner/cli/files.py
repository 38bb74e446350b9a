"""`planner import` and `planner template`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner.cli.options import connected
from planner.cli.output import agrees, print_rows, progress_bar, say
from planner.errors import Refusal
from planner.presenting.words import one_line
from planner.system import quoted

if TYPE_CHECKING:
    from planner.use_cases.loading.import_data import ImportOptions, ImportSummary

app = typer.Typer()

KindArgument = Annotated[
    str,
    typer.Argument(
        metavar="KIND",
        help="skus, kits, locations, rates, suppliers, offers, closures, demand, stock, "
        "stockouts, exclusions, orders, customer_orders, events, forecasts or policies.",
    ),
]


def _text(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, show_default=False)


@app.command("import")
def import_(
    kind: KindArgument,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            readable=False,
            help="CSV, TSV, Excel or Parquet, plain or gzipped. - is standard input.",
        ),
    ],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how it is read and what would change.")
    ] = False,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Load the rest; list those in data_problems.")
    ] = False,
    replace: Annotated[
        bool,
        typer.Option(
            "--replace",
            help="Demand: first clear the source over the file's dates. "
            "Stock: set the items that the file lacks to zero, at its locations. "
            "Orders: close the open lines that the file no longer has. "
            "Customer orders, events and the like: remove the rows that the file lacks.",
        ),
    ] = False,
    insist: Annotated[
        bool, typer.Option("--insist", help="Read it as KIND, though it looks like another kind.")
    ] = False,
    yes: Annotated[
        bool, typer.Option("--yes", help="In a terminal, do not ask if the file draws a warning.")
    ] = False,
    source: Annotated[str | None, _text("NAME", "The sales channel. Channels add up.")] = None,
    location: Annotated[str | None, _text("NAME", "Where the rows are that name none.")] = None,
    period: Annotated[str | None, _text("day|week|month", "What a row covers.")] = None,
    column: Annotated[
        list[str] | None, _text("NAME=HEADER", "The header of one column. Can be repeated.")
    ] = None,
    status: Annotated[
        list[str] | None, _text("WORD=MEANING", "What a status means. Can be repeated.")
    ] = None,
    negative: Annotated[
        str | None, _text("issues|returns", "What negative quantities are in demand.")
    ] = None,
    items_across: Annotated[
        bool, typer.Option("--items-across", help="There is a column for each item.")
    ] = False,
    locations_across: Annotated[
        bool, typer.Option("--locations-across", help="There is a column for each location.")
    ] = False,
    sheet: Annotated[str | None, _text("NAME", "The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, _text("NAME", "Such as cp1251.")] = None,
    date_format: Annotated[str | None, _text("FORMAT", "Such as %d/%m/%Y.")] = None,
    decimal: Annotated[str | None, _text(".|,", "The decimal mark.")] = None,
) -> None:
    """Load a file: all of it, or nothing if a row is bad.

    What you say about how to read it is remembered for the next file with the same header.
    """
    from planner.importing.options import pairs
    from planner.use_cases.loading.import_data import ImportOptions

    options = ImportOptions(
        source=source,
        location=location,
        negative=negative,
        items_across=items_across,
        locations_across=locations_across,
        replace=replace,
        skip_bad_rows=skip_bad_rows,
        insist=insist,
        period=period,
        dry_run=dry_run,
        sheet=sheet,
        encoding=encoding,
        columns=pairs("columns", column or []),
        statuses=pairs("statuses", status or []),
        date_format=date_format,
        decimal=decimal,
    )
    # What comes through a pipe cannot be read a second time.
    can_ask = sys.stdin.isatty() and sys.stderr.isatty() and file.is_file()
    summary = _import(kind, file, options, ask=can_ask and not yes)
    if dry_run:
        width = max(map(len, summary.how))
        for subject, words in summary.how.items():
            print(f"{subject:<{width}}  {one_line(words)}")
        print()
        print_rows(summary.first_rows, exact=True)
        print()
    say(str(summary))


def _import(kind: str, file: Path, options: "ImportOptions", *, ask: bool) -> "ImportSummary":
    """It starts afresh after a question, so that no lock is held while a person thinks."""
    from planner.use_cases.loading.import_data import LooksWrong, import_file

    try:
        with connected() as (database, config), progress_bar(f"Importing {file.name}") as progress:
            return import_file(database, config, kind, file, options, progress, heed_warnings=ask)
    except LooksWrong as warnings:
        say(str(warnings))
    if not agrees("Import it all the same?"):
        raise Refusal("Nothing was imported.\nTo see how the file is read, pass --dry-run.")
    return _import(kind, file, options, ask=False)


@app.command()
def template(
    kind: KindArgument,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A new .csv or .xlsx file. Without it, print CSV."),
    ] = None,
) -> None:
    """Write an empty file to fill in."""
    from planner.use_cases.loading.import_template import template_text, write_template

    if file is None:
        print(template_text(kind), end="")
    else:
        write_template(kind, file)
        say(f"Wrote {file}. Fill it in, then run: planner import {kind} {quoted(str(file))}")
