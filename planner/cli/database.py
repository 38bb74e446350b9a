"""`planner sql` and `planner db`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli import share
from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, progress_bar, save, say

app = typer.Typer()
db = typer.Typer(help="Start, stop, upgrade, back up or share the database.", no_args_is_help=True)
db.add_typer(share.app)
app.add_typer(db, name="db")


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="Such as: SELECT * FROM plan")],
    form: FormatOption = Format.table,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a .xlsx or .csv file that is safe to open."),
    ] = None,
) -> None:
    """Run one query in a read-only transaction."""
    with connected() as (database, config):
        from planner.use_cases.operating.query import as_xlsx, run_query

        rows = run_query(database, config, query)
    if output:
        save(output, {".xlsx": lambda: as_xlsx(rows), ".csv": rows.as_csv_file})
        say(f"Wrote {output}.")
    else:
        print_rows(rows, form, exact=True)


@db.command()
def start() -> None:
    """Start the embedded server. Any command does this when it needs to."""
    with connected() as (database, _):
        if database.embedded:
            database.embedded.start(database.name)  # and with it any relay that has ended
            say(f"PostgreSQL is running in {database.embedded.folder}.")
        else:
            say("The server at PLANNER_DATABASE_URL is running. There is nothing to start.")


@db.command()
def stop() -> None:
    """Stop the embedded server."""
    from planner.config import load_config
    from planner.db.server.embedded import EmbeddedServer

    stopped = EmbeddedServer(load_config().home).stop()
    say("The embedded server has stopped." if stopped else "The embedded server is not running.")


@db.command()
def url() -> None:
    """Print a URL for psql and other clients, without any password."""
    from planner.db.server.urls import without_password

    with connected() as (database, _):
        print(without_password(database.url))


@db.command()
def upgrade() -> None:
    """Create the schema, or bring it up to this release."""
    with connected(upgrade=True):
        say("The database is up to date.")


@db.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Replaced if it exists.")],
) -> None:
    """Write all data to one file, while work goes on."""
    from planner.use_cases.operating.backup import back_up

    with connected() as (database, _), progress_bar("Backing up") as progress:
        back_up(database, file, progress)
    say(f"Wrote {file}. It holds the channels' secrets, so keep it private.")


@db.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="From `planner db backup`.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the data that is there.")
    ] = False,
) -> None:
    """Load a backup, all or nothing."""
    from planner.use_cases.operating import backup

    with connected(upgrade=True) as (database, _), progress_bar("Restoring") as progress:
        backup.restore(database, file, overwrite=overwrite, progress=progress)
    say(f"Restored {file}.")
