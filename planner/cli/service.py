"""`planner serve` and `planner status`."""

import logging
import signal
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows
from planner.presenting.rows import Rows
from planner.presenting.words import count, one_line

if TYPE_CHECKING:
    from planner.config import Config
    from planner.use_cases.operating.status import Status

app = typer.Typer()
log = logging.getLogger(__name__)

STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
LOOPBACK = "127.0.0.1"

Host = Annotated[str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets other machines in.")]
Port = Annotated[
    int | None,
    typer.Option(min=0, max=65_535, metavar="NUMBER", help="Default: 8000, if free. 0 takes any."),
]


@app.command()
def serve(
    host: Host = LOOPBACK,
    port: Port = None,
    no_schedule: Annotated[
        bool, typer.Option("--no-schedule", help="Recalculate only when asked.")
    ] = False,
) -> None:
    """Serve the pages and the API, recalculate on PLANNER_SCHEDULE and deliver messages."""
    # The link signs in an admin, so it must never end up in a log.
    terminal = next((stream for stream in (sys.stdout, sys.stderr) if stream.isatty()), None)
    serve_until_stopped(host, port, schedule=not no_schedule, link_to=terminal)


def serve_until_stopped(
    host: str, port: int | None, *, schedule: bool, link_to: TextIO | None
) -> None:
    stopping = _on_stop_signal()
    from planner.scheduler import running
    from planner.web.server import serving

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("planner").setLevel(logging.INFO)
    with (
        connected(upgrade=True) as (database, config),
        serving(database, config, host, port) as server,
        running(database, config, schedule=schedule),
    ):
        log.info("The pages and the API are at %s", server.address)
        if link_to:
            link = server.sign_in_link()
            print(
                f"\nSign in with this link, which works once:\n  {link}\n", file=link_to, flush=True
            )
        while not stopping:
            time.sleep(0.1)
        log.info("Stopping once the work in hand is done. A second signal stops at once.")
    log.info("Stopped.")


def _on_stop_signal() -> list[int]:
    """A list that gets the first signal. A handler cannot safely take a lock, as an Event does."""
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        received.append(number)
        for each in STOP_SIGNALS:
            signal.signal(each, signal.SIG_DFL)

    for each in STOP_SIGNALS:
        signal.signal(each, note)
    return received


@app.command("status")
def show_status(form: FormatOption = Format.table) -> None:
    """Show the runs, the data's age and undelivered messages. Fail if any needs attention."""
    from planner.use_cases.operating.status import status

    with connected() as (database, config):
        found = status(database, config)
    if form is Format.table:
        for line in _report(found, config):
            print(one_line(line))
    else:
        record = asdict(found)
        print_rows(Rows(list(record), [list(record.values())]), form)
    if found.attention:
        raise typer.Exit(1)


def _report(found: "Status", config: "Config") -> Iterator[str]:
    def when(moment: datetime) -> str:
        return f"{moment.astimezone(config.timezone):%Y-%m-%d %H:%M %Z}"

    def age(day: date | None) -> str:
        if day is None:
            return "none"
        days = (config.today() - day).days
        return f"up to {day}" + (f" ({count(days, 'day')} old)" if days > 0 else "")

    last_run = "none"
    if run := found.last_run:
        last_run = f"{when(run.started_at)}, for {run.as_of}: {run.status}"
        if run.items is not None:
            last_run += f", {count(run.items, 'item')}, {run.to_buy:,} to buy"
    seen = found.service_seen_at
    waiting = [f"{each.messages:,} {each.state} to {each.channel}" for each in found.undelivered]
    yield f"Last run:     {last_run}"
    yield f"Next run:     {when(found.next_run_at)}, if `planner serve` is running"
    yield f"Service:      {f'last seen {when(seen)}' if seen else 'never started'}"
    yield f"Demand:       {age(found.demand_until)}"
    yield f"Stock:        {age(found.stock_until)}"
    yield f"Undelivered:  {', '.join(waiting) or 'none'}"
    if found.analysts:
        yield f"Analysts:     {found.analysts}"
    yield ""
    yield "Needs attention:" if found.attention else "Nothing needs attention."
    yield from (f"- {trouble}" for trouble in found.attention)
