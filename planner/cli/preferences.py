"""`planner preferences`."""

from dataclasses import asdict
from typing import Annotated

import typer

from planner.cli.options import connected, pairs_in
from planner.presenting.words import one_line

app = typer.Typer()


@app.command()
def preferences(
    changes: Annotated[list[str] | None, typer.Argument(metavar="[NAME=VALUE]...")] = None,
) -> None:
    """Show or set your own currency, and the company on purchase orders: currency=EUR."""
    from planner.use_cases.operating.preferences import change_preferences

    with connected() as (database, _):
        now = change_preferences(database, pairs_in(changes))
    for name, value in asdict(now).items():
        print(one_line(f"{name}={value}"))
