"""`planner order receive`, `change`, `cancel` and `ship`."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import connected, date_option, user_name
from planner.cli.orders.arguments import Po, Quantities, Skus, Whose, quantities_in
from planner.cli.orders.show import hand_over
from planner.cli.output import say
from planner.errors import Refusal

if TYPE_CHECKING:
    from planner.use_cases.ordering.working import Worked

app = typer.Typer()


@app.command()
def receive(
    po: Po,
    given: Quantities = None,
    day: Annotated[date | None, date_option("--date", "When it came. By default, today.")] = None,
    skus: Skus = None,
    again: Annotated[
        bool, typer.Option("--again", help="The same quantity came twice on that day.")
    ] = False,
    undo: Annotated[
        bool, typer.Option("--undo", help="Take back the last receipt, of --sku and --date.")
    ] = False,
    supplier: Whose = None,
) -> None:
    """Enter what has arrived: all that is open, or only the lines that you name."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.receive_order import receive_order, take_back_receipts

    if given and (undo or skus):
        raise Refusal(
            "--set goes with neither --undo nor --sku.\nName those lines with --sku alone."
        )
    which, who = Which(po, supplier), user_name()
    with connected() as (database, config):
        if undo:
            worked = take_back_receipts(database, config, which, skus or (), day, who=who)
        else:
            worked = receive_order(
                database, config, which, quantities_in(given), day,
                whole=skus or (), again=again, who=who,
            )  # fmt: skip
    _report(worked)


@app.command()
def change(
    po: Po,
    given: Quantities = None,
    due: Annotated[date | None, date_option("--due", "For all that is open, or for --sku.")] = None,
    skus: Skus = None,
    supplier: Whose = None,
) -> None:
    """Correct quantities or the due date. A quantity includes what has already come."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.change_order import change_order

    if skus and not due:
        raise Refusal("--sku says which lines --due is for.\nGive a quantity as --set SKU=UNITS.")
    items: list[str | None] = [*skus] if skus else [None]
    days = [(item, due) for item in items] if due else []
    with connected() as (database, config):
        which = Which(po, supplier)
        worked = change_order(database, config, which, quantities_in(given), days, who=user_name())
    _report(worked)


@app.command()
def cancel(
    po: Po,
    skus: Skus = None,
    undo: Annotated[bool, typer.Option("--undo", help="Reopen what was cancelled.")] = False,
    supplier: Whose = None,
) -> None:
    """Cancel what is still open. The supplier is told only when you send the order."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.change_order import cancel_order, reopen_order

    act = reopen_order if undo else cancel_order
    with connected() as (database, config):
        worked = act(database, config, Which(po, supplier), skus or (), who=user_name())
    _report(worked)


@app.command()
def ship(
    po: Po,
    skus: Skus = None,
    day: Annotated[date | None, date_option("--date", "When it left. By default, today.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="It has not left yet.")] = False,
    supplier: Whose = None,
) -> None:
    """Say that a transfer has left its source, or with --undo that it has not."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.change_order import ship_transfer

    with connected() as (database, config):
        worked = ship_transfer(
            database, config, Which(po, supplier), skus or (), day,
            has_left=not undo, who=user_name(),
        )  # fmt: skip
    _report(worked)


def _report(worked: "Worked") -> None:
    say(worked.done)
    hand_over(worked.order)
    for note in worked.notes:
        say(note)
