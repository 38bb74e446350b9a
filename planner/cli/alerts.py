"""`planner alerts` and `planner buy-list`."""

from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from planner.config import Config
    from planner.db.database import Database

app = typer.Typer()


def deliver_after_run(database: "Database", config: "Config") -> None:
    """Make one attempt at the run's messages. There are no channels to send them to yet."""
