"""Arguments that several commands share, and the database that they work on."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from planner.errors import Refusal
from planner.system.loading import loading

if TYPE_CHECKING:
    from planner.config import Config
    from planner.db.database import Database


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


AlertId = Annotated[int, typer.Argument(metavar="ID", help="From `planner alerts`.")]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print rows.")]
Location = Annotated[str | None, typer.Option(metavar="CODE", help="Only this location.")]
Supplier = Annotated[str | None, typer.Option(metavar="CODE", help="Only this supplier.")]


def parse_date(name: str, text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1900 <= day.year <= 2199:
        raise Refusal(f'{name} "{text}" is not a date from 1900 to 2199.\nWrite it as YYYY-MM-DD.')
    return day


def date_option(flag: str, help_text: str) -> Any:
    def parse(text: str) -> date:
        return parse_date(flag, text)

    return typer.Option(flag, parser=parse, metavar="DATE", help=help_text)


def action_option(help_text: str, *, with_alert: bool = False) -> Any:
    """The actions are looked up only once one is typed, so that help starts at once."""

    def parse(text: str) -> str:
        from planner.planning.actions.registry import ACTIONS, ALERTS

        if text not in (names := ALERTS if with_alert else ACTIONS):
            raise typer.BadParameter(f"{text!r} is not one of {', '.join(map(repr, names))}.")
        return text

    return typer.Option(parser=parse, metavar="NAME", help=help_text)


def pairs_in(words: list[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words or ():
        name, equals, value = word.partition("=")
        if not equals or pairs.setdefault(name.strip(), value) != value:
            raise Refusal(
                f'"{word}" does not give one name one value.\nWrite NAME=VALUE, once for each name.'
            )
    return pairs


def user_name() -> str:
    """Whom a change is recorded under."""
    try:
        return os.environ.get("SUDO_USER") or getpass.getuser()
    except (ImportError, KeyError, OSError):  # a container's user may have no name
        return "unknown"


@contextmanager
def connected(*, upgrade: bool = False) -> Iterator[tuple["Database", "Config"]]:
    with loading():
        from planner.config import load_config
        from planner.db.database import open_database

        config = load_config()
    with open_database(config, upgrade=upgrade) as database:
        yield database, config
