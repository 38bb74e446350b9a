"""`planner policy`."""

from typing import Annotated

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, say
from planner.errors import Refusal

app = typer.Typer(
    name="policy",
    help="Set how items are planned, for all of them or for some.",
    no_args_is_help=True,
)

Code = Annotated[str | None, typer.Option(metavar="CODE", show_default=False)]
Class = Annotated[str | None, typer.Option(metavar="A|B|C", show_default=False)]


@app.command("set")
def set_fields(
    fields: Annotated[list[str], typer.Argument(metavar="KEY=VALUE...")],
    sku: Code = None,
    location: Code = None,
    category: Code = None,
    supplier: Code = None,
    abc: Class = None,
) -> None:
    """Set fields at one scope, such as service_level=0.98. No scope means all items."""
    changes: dict[str, str | None] = {}
    for field in fields:
        key, _, value = (part.strip() for part in field.partition("="))
        if not value:
            raise Refusal(
                f'"{field}" gives no value.\n'
                f"Write KEY=VALUE, or use `planner policy unset {key}` to inherit the field."
            )
        if changes.setdefault(key, value) != value:
            raise Refusal(f"{key} is given two values.\nGive it one.")
    _change("Set", changes, sku, location, category, supplier, abc)


@app.command()
def unset(
    keys: Annotated[list[str], typer.Argument(metavar="KEY...")],
    sku: Code = None,
    location: Code = None,
    category: Code = None,
    supplier: Code = None,
    abc: Class = None,
) -> None:
    """Unset fields at one scope, so that they are inherited."""
    _change("Unset", dict.fromkeys(keys), sku, location, category, supplier, abc)


@app.command()
def show(
    sku: Code = None,
    location: Code = None,
    category: Code = None,
    supplier: Code = None,
    abc: Class = None,
    form: FormatOption = Format.table,
) -> None:
    """Print the policies. As CSV, they are a file that `import policies` takes."""
    from planner.planning.settings.scope import Scope
    from planner.use_cases.planning.policies import list_policies, list_settings

    scope = Scope(sku, location, category, supplier, abc)
    with connected() as (database, _):
        rows = (list_settings if form is Format.table else list_policies)(database, scope)
    print_rows(rows, form, exact=form is Format.table)


def _change(verb: str, changes: dict[str, str | None], *codes: str | None) -> None:
    from planner.planning.settings.scope import Scope
    from planner.use_cases.planning.policies import change_policy

    scope = Scope(*codes)
    with connected() as (database, _):
        notes = change_policy(database, scope, changes)
    whom = scope if scope.named() else "all items"
    done = f"{verb} {', '.join(changes)} for {whom}."
    say("\n".join([f"{done} The next run applies it, or `planner replan` now.", *notes]))
