"""`planner db share`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import connected
from planner.cli.output import say
from planner.errors import Refusal

if TYPE_CHECKING:
    from planner.db.access.analyst_address import AnalystAddress
    from planner.use_cases.operating.share import Revoked, Shared

app = typer.Typer()


@app.command()
def share(
    host: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="This machine's name or address, to let others in."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=0, max=65_535, metavar="NUMBER", help="Default: 5433, if free. 0 takes any."
        ),
    ] = None,
    tls: Annotated[
        bool | None, typer.Option("--tls/--no-tls", help="Encrypt. Always so for other machines.")
    ] = None,
    new_password: Annotated[
        bool, typer.Option("--new-password", help="Replace the password, and end open sessions.")
    ] = False,
    revoke: Annotated[
        bool, typer.Option("--revoke", help="Remove the login, and end open sessions.")
    ] = False,
) -> None:
    """Make a read-only login for Excel and BI tools, or show it again."""
    from planner.use_cases.operating import share as sharing

    listening = sharing.Listening(host, port, tls)
    if revoke and (new_password or listening != sharing.Listening()):
        raise Refusal("--revoke goes with no other flag. Nothing was changed.\nPass it alone.")
    with connected() as (database, config):
        if revoke:
            say(_revoked_in_words(sharing.revoke(database)))
            return
        shared = sharing.share(database, config, listening, new_password=new_password)
    print(shared.address.url)
    say("\n".join(_instructions(shared)))


def _revoked_in_words(revoked: "Revoked | None") -> str:
    if not revoked:
        return "The database is not shared."
    done = f"Revoked {revoked.user}, and ended its sessions."
    if revoked.is_dropped:
        return done
    return f"{done} The role is left, with no password and no rights. An administrator can drop it."


def _instructions(shared: "Shared") -> Iterator[str]:
    from planner.config import program

    address = shared.address
    yield "\nThat login reads every view of the schema planner.\n"
    yield from (f"  {name:<12} {value}" for name, value in _fields(address))
    for tools, steps in _steps(address).items():
        yield f"\n{tools}"
        yield from (f"  {step}" for step in steps)
    yield f"\nTo take it back: {program()} db share --revoke"
    if shared.loopholes:
        yield "\nLike every role in this database, it can still:"
        yield from (f"- {loophole.allows}" for loophole in shared.loopholes)
        yield "If no other program needs that, an administrator ends it in this database with:"
        yield from (f"  {loophole.remedy}" for loophole in shared.loopholes)
    yield from (f"\n{warning}" for warning in shared.warnings)


def _fields(address: "AnalystAddress") -> Iterator[tuple[str, object]]:
    yield "Host", address.host
    yield "Port", address.port
    yield "Database", address.database
    yield "User", address.user
    yield "Password", address.password or "as before. It is not kept; --new-password makes another."
    if address.certificate:
        yield "Certificate", f"{address.certificate} (give each analyst a copy)"


def _steps(address: "AnalystAddress") -> dict[str, list[str]]:
    sign_in = [
        f"Server: {address.server}    Database: {address.database}",
        "Under Database, enter the user and the password.",
    ]
    fill_in = ["Enter the host, port, database, user and password."]
    if address.certificate:
        sign_in.insert(0, "It needs the certificate in Trusted Root Certification Authorities.")
        ssl = f"Switch SSL on, with the mode {address.ssl_mode} and the certificate as its root."
    elif address.ssl_mode:
        ssl = f"Switch SSL on, with the mode {address.ssl_mode}."
    else:
        sign_in.append("If it asks, agree to an unencrypted connection.")
        ssl = "Leave SSL off."
    return {
        "Excel for Windows": [
            "Install Npgsql 4.0.17, and tick Npgsql GAC Installation.",
            "Data > Get Data > From Database > From PostgreSQL Database",
            *sign_in,
        ],
        "Power BI Desktop": ["Get data > PostgreSQL database", *sign_in],
        "Metabase": ["Admin > Databases > Add a database > PostgreSQL", *fill_in, ssl],
        "DBeaver": ["Database > New Database Connection > PostgreSQL", *fill_in, ssl],
    }
