"""`planner order chase`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import typer

from planner.cli.options import Format, FormatOption, Location, Supplier, connected
from planner.cli.output import print_rows, say, with_money
from planner.presenting.rows import Rows
from planner.presenting.words import count, money, one_line

if TYPE_CHECKING:
    from planner.use_cases.ordering.chase_orders import Chase

app = typer.Typer()

LINES_OF_AN_ORDER = 10
ROWS_OF_A_TABLE = 50


@app.command()
def chase(
    supplier: Supplier = None, location: Location = None, form: FormatOption = Format.table
) -> None:
    """Show the late orders by the sales that they put at risk, and the lines that can wait."""
    from planner.use_cases.ordering.chase_orders import chase_orders

    with connected() as (database, config):
        found = chase_orders(database, config, supplier, location)
    if form is not Format.table:
        print_rows(found.rows(), form)
    elif found.rows():
        _print_orders_to_expedite(found)
        _print_the_rest(found)
    elif found.is_complete:
        say("No order is late, and none can wait.")
    for note in found.notes:
        say(note)


def _print_orders_to_expedite(found: "Chase") -> None:
    columns = {name: name for name in ("sku", "name", "location", "due_date", "quantity")}
    columns |= {"runs_out": "needed_on", "units_short": "units_at_risk", "at_risk": "sales_at_risk"}
    for order in found.to_expedite:
        risk = f", {money(order.sales_at_risk, found.currency)} of sales at risk"
        facts = count(len(order.lines), "line") + (risk if order.sales_at_risk else "")
        print(one_line(f"Expedite {order.po} from {order.source}: {facts}"))
        _print_table(order.lines, columns, LINES_OF_AN_ORDER, "at_risk", found.currency)


def _print_the_rest(found: "Chase") -> None:
    from planner.purchasing.order import Source

    if found.harmless:
        print("Late, but stock lasts:")
        orders = [
            {"po": each.po, "from": str(each.source), "due_date": each.due_date}
            | {"lines": len(each.lines)}
            for each in found.harmless
        ]
        _print_table(orders, {name: name for name in orders[0]}, ROWS_OF_A_TABLE)
    if found.not_needed:
        print("Could be put off or cancelled:")
        names = "advice po from sku location due_date needed_on quantity value".split()
        lines = [line | {"from": str(Source.of(line))} for line in found.not_needed]
        _print_table(
            lines, {name: name for name in names}, ROWS_OF_A_TABLE, "value", found.currency
        )


def _print_table(
    lines: Sequence[Mapping[str, object]],
    columns: dict[str, str],
    most: int,
    amount: str | None = None,
    currency: str = "",
) -> None:
    """`columns` has the field under each heading."""
    rows = Rows(list(columns), [[line[name] for name in columns.values()] for line in lines[:most]])
    print_rows(with_money(rows, amount, currency) if amount else rows)
    if more := lines[most:]:
        print(f"And {len(more):,} more. --format csv has them all.")
    print()
