"""`planner source` and `planner sync`."""

import sys
from getpass import getpass
from typing import Annotated

import typer

from planner.cli import plan
from planner.cli.channels import deliver_after_run
from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, progress_bar, say
from planner.errors import DatabaseUnavailable, Refusal
from planner.presenting.words import one_line
from planner.system import quoted

app = typer.Typer()
source = typer.Typer(help="Connect your own database, Odoo or Shopify.", no_args_is_help=True)
app.add_typer(source, name="source")

URL_HELP = (
    "odoo://LOGIN:KEY@HOST/DATABASE, shopify://ID:SECRET@SHOP.myshopify.com, or a database's "
    "SQLAlchemy URL. Give - to be asked for it, or to read it from standard input. That keeps it "
    "out of the shell's history and the list of processes."
)
Name = Annotated[str, typer.Argument(metavar="NAME", help="The source's name.")]
Queries = Annotated[
    list[str] | None,
    typer.Option("--query", metavar="KIND=SELECT", help="For a database: one for each kind."),
]
Flags = Annotated[
    list[str] | None,
    typer.Option("--flags", metavar="KIND=FLAGS", help="As `planner import` takes them."),
]


@source.command()
def add(
    name: Name,
    url: Annotated[str, typer.Argument(metavar="URL", help=URL_HELP)],
    queries: Queries = None,
    flags: Flags = None,
) -> None:
    """Add a source. The schedule syncs it before each run."""
    from planner.use_cases.syncing.manage_sources import add_source

    given = _typed(url), _by_kind("--query", queries), _by_kind("--flags", flags)
    with connected() as (database, config):
        name = add_source(database, config, name, *given)
    say(f'Added "{name}". To read it and plan, run: planner sync {quoted(name)} --run')


@source.command()
def change(
    name: Name,
    url: Annotated[str | None, typer.Argument(metavar="[URL]", help=URL_HELP)] = None,
    queries: Queries = None,
    flags: Flags = None,
) -> None:
    """Give a source a new key, query or flags. The rest stays, and "KIND=" removes one."""
    from planner.use_cases.syncing.manage_sources import change_source

    if not (url or queries or flags):
        raise Refusal("Nothing was given to change.\nGive a URL, --query or --flags.")
    given = url and _typed(url), _by_kind("--query", queries), _by_kind("--flags", flags)
    with connected() as (database, config):
        change_source(database, config, name, *given)
    say(f'Changed "{name}".')


@source.command("list")
def show(form: FormatOption = Format.table) -> None:
    """List the sources and their state, with their secrets masked."""
    from planner.use_cases.syncing.manage_sources import list_sources

    with connected() as (database, config):
        rows = list_sources(database, config)
    if form is Format.table and not rows:
        say("There is no source yet. `planner source add` connects one.")
        return
    print_rows(rows, form, brief=("name", "address", "state", "synced_at", "import_id"))
    for row in rows.records() if form is Format.table else ():
        if row["error"]:
            say(row["error"])


@source.command()
def test(name: Name) -> None:
    """Connect, and say what is there. Nothing is stored."""
    from planner.use_cases.syncing.manage_sources import settings_of, try_source

    with connected() as (database, config):
        for flag, texts in zip(("--query", "--flags"), settings_of(database, name), strict=True):
            for kind, text in texts.items():
                print(one_line(f"{flag} {kind}={text}"))
        say("\n".join([*try_source(database, config, name), f'"{name}" works.']))


@source.command()
def remove(name: Name) -> None:
    """Remove a source. What it has loaded stays."""
    from planner.use_cases.syncing.manage_sources import remove_source

    with connected() as (database, _):
        remove_source(database, name)
    say(f'Removed "{name}". What it has loaded stays.')


@app.command()
def sync(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="By default, all.")] = None,
    run: Annotated[bool, typer.Option("--run", help="Then recalculate the plan.")] = False,
    full: Annotated[bool, typer.Option("--full", help="Read everything again.")] = False,
    accept: Annotated[
        bool, typer.Option("--accept", help="Store an answer that a sync has refused as doubtful.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would change.")] = False,
) -> None:
    """Read what has changed in your sources. Each loads whole or not at all."""
    from planner.use_cases.syncing.sync import source_names, sync_source

    if run and dry_run:
        raise Refusal("--dry-run stores nothing for --run to plan from.\nPass one of them.")
    failures = 0
    with connected() as (database, config):
        if not (names := source_names(database) if name is None else [name]):
            raise Refusal("There is no source to sync.\n`planner source add` connects one.")
        for each in names:
            try:
                with progress_bar(f"Syncing {each}") as progress:
                    how = {"full": full, "accept": accept, "dry_run": dry_run}
                    summary = sync_source(database, config, each, **how, progress=progress)
                say(str(summary))
            except DatabaseUnavailable:
                raise
            except Refusal as refusal:
                say(str(refusal))
                failures += 1
        if not dry_run:
            deliver_after_run(database, config)
    if run and failures < len(names):
        plan.run()
    if failures:
        raise typer.Exit(1)


def _typed(url: str) -> str:
    if url != "-":
        return url
    return getpass("URL, which is not shown: ") if sys.stdin.isatty() else sys.stdin.readline()


def _by_kind(flag: str, given: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in given or ():
        kind, equals, text = pair.partition("=")
        if not (equals and kind.strip().isidentifier()) or kind.strip().lower() in found:
            raise Refusal(
                f"{flag} must begin with a kind, and name each only once.\n"
                f'Write it as {flag} "demand=...".'
            )
        found[kind.strip().lower()] = text
    return found
