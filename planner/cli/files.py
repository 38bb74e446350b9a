"""`planner import` and `planner template`."""

import typer

app = typer.Typer()
