"""`planner token`."""

from enum import StrEnum
from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, say

app = typer.Typer(
    name="token", help="Let programs use the API and the pages.", no_args_is_help=True
)

Name = Annotated[str, typer.Argument(help="Whose it is. Its changes are kept under it.")]


class Role(StrEnum):
    viewer = "viewer"
    buyer = "buyer"
    admin = "admin"


ABOUT_ROLES = "Viewers read, buyers also work alerts and orders, and admins do everything."
RoleOption = Annotated[Role, typer.Option(help=ABOUT_ROLES)]


@app.command()
def create(
    name: Name,
    role: RoleOption = Role.viewer,
    manage_access: Annotated[
        bool,
        typer.Option("--manage-access", help="Let an admin's token manage people and tokens too."),
    ] = False,
) -> None:
    """Print a new token. It cannot be shown again."""
    from planner.use_cases.operating.access import create_token

    with connected() as (database, _):
        print(create_token(database, name, role.value, manages_access=manage_access))


@app.command("list")
def list_(form: FormatOption = Format.table) -> None:
    """Print the tokens' names and roles."""
    from planner.use_cases.operating.access import list_tokens

    with connected() as (database, _):
        print_rows(list_tokens(database), form)


@app.command()
def revoke(name: Name) -> None:
    """End a token at once, with every browser session that it opened."""
    from planner.use_cases.operating.access import revoke_token

    with connected() as (database, _):
        revoke_token(database, name)
    say(f'Revoked the token "{name}".')
