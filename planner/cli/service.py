"""`planner serve` and `planner status`."""

import typer

app = typer.Typer()
