"""`planner excess`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, Location, Supplier, connected
from planner.cli.output import print_rows, save, say, with_money
from planner.presenting.rows import Rows

app = typer.Typer()

SCREENFUL = 50


@app.command()
def excess(
    supplier: Supplier = None,
    location: Location = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show the stock and the open orders that are more than is needed or will expire, by value."""
    from planner.use_cases.buying.excess import EXPIRY, FLAGS, excess

    with connected() as (database, config):
        found = excess(database, config, supplier, location)
    rows = found.rows
    if output:
        save(output, {".csv": rows.as_csv_file, ".xlsx": found.as_xlsx})
        say(f"Wrote {output}.")
    elif form is not Format.table:
        print_rows(rows, form)
    elif rows:
        shown = [
            list((row | {flag: flag if row[flag] else "" for flag in FLAGS}).values())
            for row in Rows(rows.columns, rows.values[:SCREENFUL]).records()
        ]
        table = with_money(Rows(rows.columns, shown), "excess_value", found.currency)
        unused = () if found.expiring_values else EXPIRY
        used = [name for name in rows.columns if name not in unused]
        print_rows(with_money(table, "expiring_value", found.currency), brief=used)
        if len(rows) > SCREENFUL:
            say(f"These are the first {SCREENFUL} of {len(rows):,}. --output FILE has them all.")
    say("\n".join([*found.notes, found.summary if rows else "Nothing is in excess."]))
