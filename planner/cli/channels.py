"""`planner channel` and `planner deliver`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Format, FormatOption, Location, Supplier, connected
from planner.cli.output import print_rows, say
from planner.errors import Refusal
from planner.presenting.words import count

if TYPE_CHECKING:
    from planner.config import Config
    from planner.db.database import Database

app = typer.Typer()
channel = typer.Typer(help="Choose where messages about alerts go.", no_args_is_help=True)
app.add_typer(channel, name="channel")

Name = Annotated[str, typer.Argument(metavar="NAME", help="The channel's name.")]


@channel.command()
def add(
    name: Name,
    url: Annotated[
        str,
        typer.Argument(
            metavar="URL",
            help="http(s) for a webhook, else an Apprise URL. Give - to read it from standard "
            "input, which keeps it out of the shell's history.",
        ),
    ],
    supplier: Supplier = None,
    location: Location = None,
    for_orders: Annotated[
        bool, typer.Option("--for-orders", help="It mails orders to suppliers, and no alerts.")
    ] = False,
) -> None:
    """Add a channel. For a webhook, print its signing secret."""
    from planner.use_cases.operating.channels import add_channel

    address = sys.stdin.readline() if url == "-" else url
    with connected() as (database, _):
        added = add_channel(
            database, name, address, supplier=supplier, location=location, for_orders=for_orders
        )
    use = (
        "mails the orders that you send" if for_orders else "gets the alerts that open from now on"
    )
    say(f'Added "{added.name}". It {use}.')
    for warning in added.warnings:
        say(warning)
    if added.signing_secret:
        say("Give the receiver this signing secret. It is not shown again.")
        print(added.signing_secret)


@channel.command("list")
def show(form: FormatOption = Format.table) -> None:
    """List the channels, with their secrets masked."""
    from planner.use_cases.operating.channels import list_channels

    with connected() as (database, _):
        print_rows(list_channels(database), form)


@channel.command()
def test(name: Name) -> None:
    """Send a test message now."""
    from planner.use_cases.operating.channels import try_channel

    with connected() as (database, config):
        try_channel(database, config, name)
    say(f'The test message to "{name}" was delivered.')


@channel.command()
def remove(name: Name) -> None:
    """Remove a channel, with its messages."""
    from planner.use_cases.operating.channels import remove_channel

    with connected() as (database, _):
        lost = remove_channel(database, name)
    dropped = f", with {count(lost, 'undelivered message')}" if lost else ""
    say(f'Removed "{name}"{dropped}.')


@app.command("deliver")
def deliver_now(
    now: Annotated[bool, typer.Option("--now", help="Also those not yet due.")] = False,
    failed: Annotated[bool, typer.Option("--failed", help="Also those given up on.")] = False,
) -> None:
    """Send the messages that are due."""
    from planner.use_cases.operating.deliver import deliver
    from planner.use_cases.operating.status import undelivered_messages

    with connected() as (database, config):
        rounds = deliver(database, config, early=now, failed=failed)
        left = sum(backlog.messages for backlog in undelivered_messages(database))
    for outcome in rounds:
        say(str(outcome))
    if left:
        say(f"{count(left, 'message')} still undelivered. `planner status` has the details.")
    elif not rounds:
        say("Nothing to send.")


def deliver_after_run(database: "Database", config: "Config") -> None:
    """Make one attempt at the run's messages. The run stands, whatever happens here."""
    from planner.use_cases.operating.deliver import deliver
    from planner.use_cases.operating.prune import prune

    try:
        rounds = deliver(database, config)
        prune(database, config)
    except Refusal as refusal:
        say(f"Messages may still be waiting; `planner deliver` sends them. {refusal}")
        return
    for outcome in rounds:
        say(str(outcome))
    if any(outcome.undelivered for outcome in rounds):
        say("`planner serve` or `planner deliver` will try again.")
