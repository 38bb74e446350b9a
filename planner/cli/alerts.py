"""`planner alerts` and `planner buy-list`."""

import typer

app = typer.Typer()
