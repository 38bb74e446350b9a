"""`planner order push`."""

from typing import Annotated

import typer

from planner.cli.options import connected, user_name
from planner.cli.orders.arguments import Po, Whose
from planner.cli.output import say

app = typer.Typer()


@app.command()
def push(
    po: Po,
    to: Annotated[
        str | None, typer.Option(metavar="NAME", help="The source, if several take orders.")
    ] = None,
    supplier: Whose = None,
) -> None:
    """Make an order a draft in Odoo. Asking again makes no second one."""
    from planner.purchasing.reading import Which
    from planner.use_cases.syncing.push_order import push_order

    with connected() as (database, config):
        say(push_order(database, config, Which(po, supplier), to, who=user_name()).done)
