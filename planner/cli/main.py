"""The `planner` command: gathers the commands, and turns refusals into messages."""

import io
import os
import sys
import tempfile
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from planner import __version__
from planner.cli.options import user_name
from planner.cli.output import say
from planner.db.journal.actors import Actor, acting_as
from planner.errors import FULL_DISK, DiskFull, Refusal
from planner.system.loading import loading

# Each module and its commands, in the order of the help.
MODULES = {
    "demo": "demo",
    "files": "import template",
    "sources": "source sync",
    "journal": "imports undo changes",
    "lists": "list remove",
    "policy": "policy",
    "preferences": "preferences",
    "plan": "run replan plan explain",
    "alerts": "alerts",
    "buy_list": "buy-list",
    "orders": "order",
    "transfers": "transfers",
    "excess": "excess",
    "outlook": "outlook",
    "scorecard": "scorecard",
    "channels": "deliver channel",
    "calc": "calc",
    "backtest": "backtest",
    "whatif": "whatif",
    "service": "serve status",
    "person": "person",
    "token": "token",
    "database": "sql db",
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"planner {__version__}")
        raise typer.Exit


def options(
    demo: Annotated[bool, typer.Option("--demo", help="Use the demo's data, not yours.")] = False,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release."),
    ] = False,
) -> None:
    if demo:
        os.environ["PLANNER_DEMO"] = "1"


def app_for(arguments: Sequence[str]) -> typer.Typer:
    """With only the module that has the command. Help and mistakes need them all."""
    app = typer.Typer(
        callback=options,
        help="Inventory planning: what to buy, when, and how much. Start with `planner demo`.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,  # they would print local variables, passwords among them
        rich_markup_mode=None,
    )
    command = next((word for word in arguments if word != "--demo"), None)
    for module in [name for name, its in MODULES.items() if command in its.split()] or MODULES:
        app.add_typer(import_module(f"planner.cli.{module}").app)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The same bytes on Windows, and under cron, where the locale may know only ASCII.
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    with loading():
        command = typer.main.get_command(app_for(arguments))
    try:
        with acting_as(Actor(user_name(), "command")):
            command(arguments, prog_name="planner")
    except Refusal as refusal:
        say(str(refusal))
        sys.exit(1)
    except OSError as error:
        if error.errno not in FULL_DISK:
            raise
        say(str(DiskFull(error.filename or f"the output, or {tempfile.gettempdir()},")))
        sys.exit(1)
