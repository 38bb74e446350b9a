"""`planner order record`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Location, connected, user_name
from planner.cli.orders.arguments import Drops, NewNumber, Output, Quantities, quantities_in
from planner.cli.orders.show import check_output, hand_over
from planner.cli.output import say

if TYPE_CHECKING:
    from planner.purchasing.order import Source

app = typer.Typer()


@app.command()
def record(
    supplier: Annotated[str, typer.Argument(metavar="SUPPLIER", help='"" for items with none.')],
    po: NewNumber = None,
    changes: Quantities = None,
    drop: Drops = None,
    location: Location = None,
    output: Output = None,
) -> None:
    """Record all that the buy list has for a supplier as one order. Nothing is sent."""
    from planner.purchasing.order import Source

    record_from(Source(supplier or None), po, changes, drop, location, output)


def record_from(
    source: "Source",
    po: str | None,
    changes: list[str] | None,
    drops: list[str] | None,
    location: str | None,
    output: Path | None,
) -> None:
    from planner.use_cases.ordering.record_order import Wanted, record_purchase

    wanted = [Wanted(item, 0) for item in drops or ()]
    wanted += [Wanted(item, units) for item, units in quantities_in(changes)]
    check_output(output)
    with connected() as (database, config):
        order, is_new = record_purchase(
            database, config, source, po, wanted,
            and_the_rest=True, location=location, who=user_name(),
        )  # fmt: skip
    say(f"Recorded {order}." if is_new else f"The {order} was already recorded.")
    hand_over(order, output)
