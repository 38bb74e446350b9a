"""`planner alerts exclude` and `planner alerts count`, which settle a line to check."""

from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import AlertId, connected, parse_date, user_name
from planner.cli.output import say
from planner.presenting.words import figure, one_line

if TYPE_CHECKING:
    from planner.db.buying.checks import Shelf

app = typer.Typer()

Undo = Annotated[bool, typer.Option("--undo", help="Take it back.")]
Units = Annotated[float | None, typer.Option(metavar="UNITS", show_default=False)]


@app.command()
def exclude(
    alert_id: AlertId,
    day: Annotated[str, typer.Argument(metavar="DATE", help="The day of the sale.")],
    undo: Undo = False,
) -> None:
    """Leave a sale that will not come again out of the item's history."""
    from planner.use_cases.buying.settle_checks import exclude_sale, restore_sale, sales_in_words

    sold_on = parse_date("The day", day)
    with connected() as (database, _):
        if undo:
            sales = restore_sale(database, alert_id, sold_on)
        else:
            sales = exclude_sale(database, alert_id, sold_on, who=user_name())
    _report(f"{'No longer excluded' if undo else 'Excluded'}: {sales_in_words(sales)}.", undo)


@app.command()
def count(
    alert_id: AlertId,
    on_hand: Units = None,
    reserved: Units = None,
    incoming: Units = None,
    location: Annotated[
        str | None, typer.Option(metavar="CODE", help="If the item's stock is at several.")
    ] = None,
    undo: Undo = False,
) -> None:
    """Enter today's stock count. Without --on-hand, it asks for the figures."""
    from planner.use_cases.buying import settle_checks as settle

    with connected() as (database, config):
        if undo:
            settle.take_back_todays_counts(database, config, alert_id)
            _report("Today's count is taken back.", undo)
            return
        if on_hand is None:
            shelves = settle.shelves_to_count(database, config, alert_id)
            shelves = [settle.shelf_at(shelves, location)] if location else shelves
            counts = [settle.Count(*_ask(shelf, reserved, incoming)) for shelf in shelves]
        else:
            counts = [settle.Count(location, on_hand, reserved, incoming)]
        settle.enter_counts(database, config, alert_id, counts)
    _report(f"Counted {' and '.join(figure(each.on_hand) for each in counts)} on hand today.", undo)


def _ask(
    shelf: "Shelf", reserved: float | None, incoming: float | None
) -> tuple[str, float, float | None, float | None]:
    def units(name: str, given: float | None, before: float) -> float | None:
        if given is not None or not before:
            return given
        return float(typer.prompt(f"{name} (it was {figure(before)})", type=float, err=True))

    question = one_line(f"On hand, of {shelf.sku} at {shelf.location}")
    return (
        shelf.location,
        typer.prompt(question, type=float, err=True),
        units("Reserved", reserved, shelf.reserved),
        units("Incoming", incoming, shelf.incoming),
    )


def _report(done: str, is_undoing: bool) -> None:
    way_back = "" if is_undoing else " --undo takes it back."
    say(f"{done} The next run applies it, or `planner replan` now.{way_back}")
