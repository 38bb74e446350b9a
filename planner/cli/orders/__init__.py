"""`planner order`."""

import typer

from planner.cli.orders import chase, push, record, send, show, work

order = typer.Typer(
    help="Record, send, push, change, receive and chase orders.", no_args_is_help=True
)
for module in (record, show, send, push, work, chase):
    order.add_typer(module.app)

app = typer.Typer()
app.add_typer(order, name="order")
