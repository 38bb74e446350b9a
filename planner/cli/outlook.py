"""`planner outlook`."""

import typer

app = typer.Typer()
