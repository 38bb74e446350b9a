"""`planner imports`, `planner undo` and `planner changes`."""

from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Format, FormatOption, connected
from planner.cli.output import print_rows, say

if TYPE_CHECKING:
    from planner.db.database import Database

app = typer.Typer()

LARGEST_ID = 2**31 - 1
Limit = Annotated[int, typer.Option(min=1, max=1_000_000, help="How many of the latest.")]


@app.command()
def imports(limit: Limit = 20, form: FormatOption = Format.table) -> None:
    """List the imports and removals: who, when, which file, and what it changed."""
    from planner.use_cases.loading.show_journal import list_imports

    with connected() as (database, config):
        rows = list_imports(database, config, limit)
    if form is not Format.table:
        print_rows(rows, form)
    elif rows:
        has_removals = any(row["action"] == "removal" for row in rows.records())
        what = ("action", "kind", "file") if has_removals else ("kind", "file")
        counts = ("added", "changed", "removed", "closed", "new_skus")
        print_rows(rows.select("id", "imported_at", "imported_by", "via", *what, *counts, "state"))
    else:
        say("Nothing has been imported yet.")


@app.command()
def undo(
    import_id: Annotated[
        int | None,
        typer.Argument(metavar="[ID]", min=1, max=LARGEST_ID, help="From `planner imports`."),
    ] = None,
    keep_changes: Annotated[
        bool,
        typer.Option("--keep-changes", help="Take back the rows that nothing has touched since."),
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what it would do.")] = False,
) -> None:
    """Take back the latest import that still stands, or the one with this id."""
    from planner.use_cases.loading.undo import undo as take_back

    with connected() as (database, config):
        undone = take_back(database, config, import_id, keep_changes=keep_changes, dry_run=dry_run)
    say(str(undone))


@app.command()
def changes(
    sku: Annotated[str | None, typer.Option(metavar="CODE", help="Only this SKU's.")] = None,
    what: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as setting, order, person or token.")
    ] = None,
    import_id: Annotated[
        int | None,
        typer.Option("--import", metavar="ID", min=1, max=LARGEST_ID, help="Only this import's."),
    ] = None,
    limit: Limit = 20,
    form: FormatOption = Format.table,
) -> None:
    """List who changed which setting, event, order or term, with the old and the new value."""
    from planner.use_cases.loading.show_journal import ChangeFilter, list_changes

    only = ChangeFilter.model_construct(sku=sku, what=what, import_id=import_id)
    with connected() as (database, config):
        rows = list_changes(database, config, only, limit)
    if form is not Format.table:
        print_rows(rows, form)
    elif rows:
        scope = ("sku", "location", "supplier", "category", "abc_class", "name")
        brief = ("changed_at", "changed_by", "what", *scope, "field", "old_value", "new_value")
        print_rows(rows.select(*brief).without_empty_columns(*scope))
    else:
        say("No such change is recorded.")


def warn_of_newer_data(database: "Database") -> None:
    """For commands that print the plan, which may still rest on a file that has been undone."""
    from planner.use_cases.loading.show_journal import change_after_plan

    if change_after_plan(database, of_imports=True):
        say(
            "The plan is older than the last import or undo. `planner replan` brings it up to date."
        )
