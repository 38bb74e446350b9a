"""`planner buy-list`."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Format, FormatOption, Location, Supplier, connected
from planner.cli.output import print_rows, say
from planner.errors import Refusal
from planner.rows import Rows
from planner.words import one_line

if TYPE_CHECKING:
    from planner.alerts.buy_list import BuyList, Line

app = typer.Typer()


@app.command("buy-list")
def show(
    supplier: Supplier = None,
    location: Location = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show what to order, by supplier, most urgent first."""
    from planner.use_cases.buy_list import buy_list

    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise Refusal(f"--output {output}: the format is not known.\nEnd it in .csv or .xlsx.")
    with connected() as (database, config):
        found = buy_list(database, config, supplier=supplier, location=location)
    for note in found.notes:
        say(note)
    if output:
        _save(found, output)
        say(f"Wrote {output}: {found.total}.")
    elif form is not Format.table:
        print_rows(found.rows(), form)
    elif found.lines:
        _print_by_supplier(found)
    else:
        say("Nothing to buy.")


def _print_by_supplier(found: "BuyList") -> None:
    from planner.alerts.buy_list import NO_SUPPLIER, Total

    columns = ["alert", "sku", "name", "location", "quantity", "cost", "reason"]
    for supplier, lines in found.by_supplier().items():
        print(one_line(f"{supplier or NO_SUPPLIER}: {Total.of(lines)}"))
        print_rows(Rows(columns, [_brief(line) for line in lines]))
        print()
    print(f"Total: {found.total}")


def _brief(line: "Line") -> list[object]:
    reason = "; ".join(filter(None, (line.reason, line.warnings)))
    item = [line.sku, line.name, line.location]
    return [line.alert_id, *item, line.order_quantity, line.cost, reason]


def _save(found: "BuyList", path: Path) -> None:
    from planner.alerts.buy_list import write_csv
    from planner.alerts.workbook import write_xlsx

    content = io.BytesIO()
    (write_csv if path.suffix.lower() == ".csv" else write_xlsx)(found, content)
    try:
        path.write_bytes(content.getvalue())
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.\nGive another --output.") from None
