"""`planner scorecard`."""

import typer

app = typer.Typer()
