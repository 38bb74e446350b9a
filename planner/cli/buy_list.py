"""`planner buy-list`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.journal import warn_of_newer_data
from planner.cli.options import Format, FormatOption, Location, Supplier, connected
from planner.cli.output import print_rows, save, say, to_the_right, with_money
from planner.presenting.rows import Rows
from planner.presenting.words import count, money, one_line

if TYPE_CHECKING:
    from planner.purchasing.buy_list import BuyList, Line

app = typer.Typer()

CHECKS_SPELLED_OUT = 20


@app.command("buy-list")
def show(
    supplier: Supplier = None,
    location: Location = None,
    budget: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="Only what saves most, for this sum.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    """Show what to order, by supplier: the lines to check, and then the most urgent."""
    from planner.purchasing.buy_list_workbook import as_xlsx
    from planner.use_cases.buying.buy_list import buy_list

    with connected() as (database, config):
        found = buy_list(database, config, supplier=supplier, location=location, budget=budget)
        warn_of_newer_data(database)
    for note in found.notes if form is Format.table and not output else found.all_notes:
        say(note)
    if output:
        save(output, {".csv": found.rows().as_csv_file, ".xlsx": lambda: as_xlsx(found)})
        say(f"Wrote {output}: {found.total.in_words(found.currency)}.")
    elif form is not Format.table:
        print_rows(found.rows(), form)
    elif found.lines or (found.budget and found.budget.cuts):
        _print_lines_to_check(found)
        _print_by_supplier(found)
    elif found.uncounted:
        unknown = count(found.uncounted, "selling item")
        say(f"Nothing to buy among the counted items, but the stock of {unknown} is unknown.")
    else:
        say("Nothing to buy.")


def _print_lines_to_check(found: "BuyList") -> None:
    if not (lines := found.doubtful):
        return
    print(f"First, {found.to_check}:")
    for line in lines[:CHECKS_SPELLED_OUT]:
        assert line.check
        place = "" if line.location == "main" else f" at {line.location}"
        cost = "" if line.cost is None else f" for {money(line.cost, found.currency)}"
        print(one_line(f"  {line.sku}{place}, {line.in_packs}{cost}. {line.check.reason}"))
        print(f"    {line.check.step}\n    {line.check.command}")
    if more := lines[CHECKS_SPELLED_OUT:]:
        print(f"  And {len(more):,} more, marked CHECK below. --format csv has the step for each.")
    print()


def _print_by_supplier(found: "BuyList") -> None:
    from planner.purchasing.buy_list import NO_SUPPLIER, Total

    apart = [line for line in found.lines if found.budget and line.cost is None]
    found = (
        replace(found, lines=[line for line in found.lines if line.cost is not None])
        if apart
        else found
    )
    for supplier, lines in found.by_supplier().items():
        facts = [Total.of(lines).in_words(found.currency), *found.remarks_on(supplier, lines)]
        print(one_line(f"{supplier or NO_SUPPLIER}: {'; '.join(facts)}"))
        print_rows(_brief(lines, found.currency))
        print()
    print(f"Total: {found.total.in_words(found.currency)}")
    if apart:
        print("\nWith no cost, and so outside the budget:")
        print_rows(_brief(apart, found.currency))
    if found.budget and found.budget.cuts:
        print("\nCut or left out:")
        print_rows(with_money(found.budget.rows(), "risk", found.currency))


def _brief(lines: list["Line"], currency: str) -> Rows:
    """Quantities go as text, since a table would round them."""
    quantities = [line.in_packs for line in lines]
    columns: dict[str, Sequence[object]] = {
        "alert": [line.alert_id for line in lines],
        "sku": [line.sku for line in lines],
        "name": [line.name for line in lines],
        "location": [line.location for line in lines],
        "quantity": to_the_right("quantity", quantities),
        "cost": [line.cost for line in lines],
        "reason": [_reason(line) for line in lines],
    }
    rows = Rows(list(columns), list(zip(*columns.values(), strict=True)))
    return with_money(rows, "cost", currency)


def _reason(line: "Line") -> str:
    mark = "CHECK" if line.check else ""
    return "; ".join(filter(None, (mark, line.reason, line.warnings)))
