"""`planner import` and `planner template`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.cli.options import connected
from planner.cli.output import print_rows, progress_bar, say
from planner.errors import Refusal
from planner.words import one_line

app = typer.Typer()

KindArgument = Annotated[
    str,
    typer.Argument(
        metavar="KIND", help="skus, demand, stock, stockouts, exclusions, orders or policies."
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
            "Orders: close the open lines that the file no longer has.",
        ),
    ] = False,
    source: Annotated[str | None, _text("NAME", "The sales channel. Channels add up.")] = None,
    period: Annotated[str | None, _text("day|week|month", "What a row of demand covers.")] = None,
    column: Annotated[
        list[str] | None, _text("NAME=HEADER", "The header of one column. Can be repeated.")
    ] = None,
    sheet: Annotated[str | None, _text("NAME", "The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, _text("NAME", "Such as cp1251.")] = None,
    date_format: Annotated[str | None, _text("FORMAT", "Such as %d/%m/%Y.")] = None,
    decimal: Annotated[str | None, _text(".|,", "The decimal mark.")] = None,
) -> None:
    """Load a file: all of it, or nothing if a row is bad."""
    from planner.use_cases.import_data import ImportOptions, import_file

    options = ImportOptions(
        source=source,
        replace=replace,
        skip_bad_rows=skip_bad_rows,
        period=period,
        dry_run=dry_run,
        sheet=sheet,
        encoding=encoding,
        columns=_headers_by_column(column or []),
        date_format=date_format,
        decimal=decimal,
    )
    with connected() as (database, config), progress_bar(f"Importing {file.name}") as progress:
        summary = import_file(database, config, kind, file, options, progress)
    if dry_run:
        width = max(map(len, summary.how))
        for subject, words in summary.how.items():
            print(f"{subject:<{width}}  {one_line(words)}")
        print()
        print_rows(summary.first_rows, exact=True)
        print()
    say(str(summary))


@app.command()
def template(
    kind: KindArgument,
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A new .csv or .xlsx file. Without it, print CSV."),
    ] = None,
) -> None:
    """Write an empty file to fill in."""
    from planner.use_cases.import_template import template_text, write_template

    if file is None:
        print(template_text(kind), end="")
    else:
        write_template(kind, file)
        say(f"Wrote {file}. Fill it in, then run: planner import {kind} {shlex.quote(str(file))}")


def _headers_by_column(given: list[str]) -> dict[str, str]:
    headers: dict[str, str] = {}
    for pair in given:
        name, equals, header = pair.partition("=")
        if not equals or headers.setdefault(name.strip().lower(), header) != header:
            raise Refusal(
                f'--column "{pair}" does not give a column one header.\n'
                'Write it as in --column "sku=Part ref", once for each column.'
            )
    return headers
