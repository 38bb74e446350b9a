"""`planner person`."""

from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, say
from planner.cli.token import ABOUT_ROLES, Role, RoleOption
from planner.errors import Refusal
from planner.presenting.rows import Rows

if TYPE_CHECKING:
    from planner.config import Config
    from planner.use_cases.people.manage import LastAdmin, Link

app = typer.Typer(
    name="person", help="Let people sign in to the pages with a password.", no_args_is_help=True
)

USUAL_ADDRESS = "http://127.0.0.1:8000"


def _checked_address(typed: str) -> str:
    try:
        parts = urlsplit(typed)
    except ValueError:
        parts = urlsplit("")
    has_more = parts.path.strip("/") or parts.query or parts.fragment
    if parts.scheme not in ("http", "https") or not parts.hostname or has_more:
        raise Refusal(
            f'--address "{typed}" is not the address of a site. Nothing was changed.\n'
            "Write it as in https://planner.example.com."
        )
    return f"{parts.scheme}://{parts.netloc}"


Name = Annotated[str, typer.Argument(help="What they sign in with. Changes are kept under it.")]
Address = Annotated[
    str,
    typer.Option(parser=_checked_address, metavar="URL", help="Where people reach the pages."),
]
Force = Annotated[bool, typer.Option("--force", help="Even if they are the last admin.")]


@app.command()
def invite(name: Name, role: RoleOption = Role.viewer, address: Address = USUAL_ADDRESS) -> None:
    """Print a link by which a new person chooses their password."""
    from planner.use_cases.people import manage

    with connected() as (database, config):
        _print_link(manage.invite(database, name, role.value), address, config)


@app.command("list")
def list_(form: FormatOption = Format.table) -> None:
    """Print each person's role and state."""
    from planner.db.access.people import Person
    from planner.use_cases.people import manage

    with connected() as (database, config):
        everyone = manage.list_people(database, config)
    if everyone or form is not Format.table:
        print_rows(Rows(Person._fields, everyone), form)
    else:
        say("Nobody has been invited. `planner person invite NAME --role admin` begins.")


@app.command("role")
def change_role(
    name: Name, role: Annotated[Role, typer.Argument(help=ABOUT_ROLES)], force: Force = False
) -> None:
    """Give a person another role, at once."""
    from planner.use_cases.people import manage

    with connected() as (database, _):
        try:
            person = manage.change_role(database, name, role.value, force=force)
        except manage.LastAdmin as refusal:
            raise _with_force(refusal) from None
    say(f'"{person.name}" now has the role {person.role}.')


@app.command()
def reset(name: Name, address: Address = USUAL_ADDRESS) -> None:
    """End a person's password and sessions, and print a link to choose a new one."""
    from planner.use_cases.people import manage

    with connected() as (database, config):
        _print_link(manage.reset(database, name), address, config)


@app.command()
def revoke(name: Name, force: Force = False) -> None:
    """End a person's access at once, on pages that they have open too."""
    from planner.use_cases.people import manage

    with connected() as (database, _):
        try:
            person = manage.revoke(database, name, force=force)
        except manage.LastAdmin as refusal:
            raise _with_force(refusal) from None
    say(f'Revoked "{person.name}". `planner person restore` lets them in again.')


@app.command()
def restore(name: Name, address: Address = USUAL_ADDRESS) -> None:
    """Let a revoked person in again, by a new link."""
    from planner.use_cases.people import manage

    with connected() as (database, config):
        _print_link(manage.restore(database, name), address, config)


@app.command()
def remove(name: Name) -> None:
    """Take a revoked person off the list. What they did stays under their name."""
    from planner.use_cases.people import manage

    with connected() as (database, _):
        person = manage.remove(database, name)
    say(f'Removed "{person.name}".')


def _print_link(link: "Link", address: str, config: "Config") -> None:
    until = link.expires_at.astimezone(config.timezone)
    print(link.at(address))
    say(
        f'Send that link to "{link.person.name}" ({link.person.role}) alone. '
        f"It works once, until {until:%Y-%m-%d %H:%M %Z}."
    )
    if address == USUAL_ADDRESS:
        say("It opens only on this machine. Pass --address if people reach the pages elsewhere.")


def _with_force(refusal: "LastAdmin") -> Refusal:
    return Refusal(f"{str(refusal).removesuffix('.')}, or pass --force.")
