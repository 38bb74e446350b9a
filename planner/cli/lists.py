"""`planner list` and `planner remove`."""

from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, connected, pairs_in
from planner.cli.output import print_rows, say
from planner.presenting.words import count

app = typer.Typer()

Kind = Annotated[
    str,
    typer.Argument(
        metavar="KIND",
        help="skus, places, replacements, likenesses, last_days, shelf_lives, kits, locations, "
        "rates, suppliers, offers, closures, customer_orders, events, forecasts, stockouts, "
        "exclusions, stock or layouts.",
    ),
]
Only = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[COLUMN=VALUE]...",
        help='Only the rows with these, such as "name=Spring sale". No value means a blank.',
    ),
]


@app.command("list")
def list_(kind: Kind, only: Only = None, form: FormatOption = Format.table) -> None:
    """Print the stored rows of a kind, such as events."""
    from planner.use_cases.loading.stored_lists import list_stored

    with connected() as (database, _):
        rows = list_stored(database, kind, pairs_in(only))
    if rows or form is not Format.table:
        print_rows(rows, form, exact=form is Format.table)
    else:
        say(f"No stored {kind} match." if only else f"No {kind} are stored.")


@app.command()
def remove(
    kind: Kind,
    only: Only = None,
    everything: Annotated[bool, typer.Option("--all", help="Remove every row.")] = False,
) -> None:
    """Remove the rows that `planner list` shows for the same words."""
    from planner.use_cases.loading.stored_lists import remove_stored

    with connected() as (database, _):
        removed = remove_stored(database, kind, pairs_in(only), everything=everything)
    along = f", with {removed.along_in_words()}" if removed.along else ""
    say(f"Removed {count(removed.rows, 'row')} of {kind}{along}. The next run applies it.")
    if removed.removal_id:
        say(f"`planner undo {removed.removal_id}` takes that back.")
