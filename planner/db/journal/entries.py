"""The entries of imports and removals: begun, completed, listed, and in time forgotten."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import polars as pl
import sqlalchemy as sa

from planner.db.journal.statements import run
from planner.db.rows import row_as
from planner.db.statements import execute
from planner.db.tables import (
    demand_observations,
    further_offers,
    import_log,
    journal,
    journal_ids,
    journal_rows,
    lead_time_receipts,
    offers,
    own_forecasts,
    promised_lines,
    sales_lines,
    settled_parts,
    stock_figures,
    stockouts,
)
from planner.db.tables.journal import COUNTS
from planner.presenting.rows import Rows

BY_DAY = (demand_observations, sales_lines, stock_figures, stockouts, own_forecasts)
"""Their records are in journal_days."""
IN_GROUPS = (lead_time_receipts, settled_parts, offers, further_offers, promised_lines)
"""An import replaces several of their rows at once, and its new ones are recorded only as ids."""

COLUMNS = (
    *"id imported_at imported_by via action kind file".split(),
    *COUNTS.split(),
    *"warnings state undone_at undone_by".split(),
)
view = sa.table("imports", *map(sa.column, COLUMNS), schema="planner")


class Logged(NamedTuple):
    """A row of the view `imports`, with its entry in the journal."""

    id: int
    entry_id: int
    imported_at: datetime
    imported_by: str
    via: str
    action: str
    kind: str
    file: str
    added: int
    changed: int
    unchanged: int
    removed: int
    closed: int
    skipped: int
    new_skus: int
    new_locations: int
    new_suppliers: int
    warnings: str | None
    state: str
    undone_at: datetime | None
    undone_by: str | None


class LastChange(NamedTuple):
    made_at: datetime
    made_by: str
    via: str


class Entry(NamedTuple):
    import_id: int
    entry_id: int


def switch_off(connection: sa.Connection) -> None:
    """For the rest of the transaction."""
    _set(connection, "planner.journal", "off")


def switch_on(connection: sa.Connection) -> None:
    _set(connection, "planner.journal", "on")


def new_entry(connection: sa.Connection) -> int:
    return int(connection.execute(sa.select(sa.func.planner.journal_entry())).scalar_one())


def begin(
    connection: sa.Connection,
    action: Literal["import", "removal"],
    kind: str,
    name: str,
    *,
    replaces: bool = False,
) -> Entry:
    """From here on, the transaction can be undone. It must hold the lock on loading."""
    last_id = connection.scalar(sa.select(sa.func.max(import_log.c.id)))
    entry = Entry((last_id or 0) + 1, new_entry(connection))
    about = {"action": action, "kind": kind, "name": name, "replaces": replaces}
    connection.execute(
        import_log.insert().values(id=entry.import_id, entry_id=entry.entry_id, **about)
    )
    _set(connection, "planner.import", str(entry.import_id))
    return entry


def note_named_days(connection: sa.Connection, table: sa.Table, staged: sa.Table) -> None:
    """A file vouches for the rows that it repeats, so undoing an earlier one must leave them."""
    if table in BY_DAY:
        recording = sa.func.planner.days_into_journal(table.name, "named", staged.fullname)
        connection.exec_driver_sql(connection.execute(sa.select(recording)).scalar_one())


def note_named_codes(
    connection: sa.Connection, entry: Entry, named: Sequence[Mapping[sa.Table, pl.Series]]
) -> None:
    """The ids of the SKUs, items, locations and suppliers that a file has, new or not."""
    for table in dict.fromkeys(table for each in named for table in each):
        ids = pl.concat(each[table] for each in named if table in each)
        connection.execute(
            journal_ids.insert().values(
                entry_id=entry.entry_id,
                table_name=table.name,
                change="named",
                ids=sa.cast(sa.literal(_as_ranges(ids), sa.Text), journal_ids.c.ids.type),
            )
        )


def complete(connection: sa.Connection, entry: Entry, **outcome: object) -> None:
    """`outcome` has columns of import_log."""
    connection.execute(import_log.update().filter_by(id=entry.import_id).values(**outcome))
    if connection.scalar(sa.select(sa.exists().where(journal_rows.c.entry_id == entry.entry_id))):
        for table in IN_GROUPS:
            run(connection, "journal_replacements", table, entry_id=entry.entry_id)
    execute(connection, "journal_complete", entry_id=entry.entry_id)


def newest(connection: sa.Connection, limit: int, before: int | None = None) -> Rows:
    query = view.select().where(view.c.id < before if before else sa.true())
    return Rows(COLUMNS, connection.execute(query.order_by(view.c.id.desc()).limit(limit)).all())


def find(connection: sa.Connection, import_id: int | None) -> Logged | None:
    """Without an id, the latest import that is not undone."""
    standing = (view.c.action == "import") & (view.c.state != "undone")
    query = (
        sa.select(view, import_log.c.entry_id)
        .join(import_log, import_log.c.id == view.c.id)
        .where(standing if import_id is None else view.c.id == import_id)
    )
    return row_as(Logged, connection.execute(query.order_by(view.c.id.desc()).limit(1)))


def mark_undone(connection: sa.Connection, import_id: int, undo_entry_id: int) -> None:
    connection.execute(
        import_log.update().filter_by(id=import_id).values(undo_entry_id=undo_entry_id)
    )


def last_removal(connection: sa.Connection) -> tuple[int | None, ...]:
    """A value that changes whenever an undo or a removal may have taken items away."""
    removals = sa.select(sa.func.max(import_log.c.id)).filter_by(action="removal")
    undos = sa.select(sa.func.max(import_log.c.undo_entry_id))
    return tuple(
        connection.execute(sa.select(removals.scalar_subquery(), undos.scalar_subquery())).one()
    )


def mark_seen(connection: sa.Connection, run_id: int) -> None:
    """For a run that has yet to read anything, or whose plan is about to take the changes in."""
    connection.execute(journal.update().where(_is_unseen_by(run_id)).values(seen_by_run=run_id))


def last_change_since(
    connection: sa.Connection, run_id: int, *, of_imports: bool
) -> LastChange | None:
    """The latest entry that a run's plan has not taken in, or None."""
    unseen = _is_unseen_by(run_id)
    if of_imports:
        made, undone = (journal.c.id == each for each in import_log.c["entry_id", "undo_entry_id"])
        unseen &= sa.exists().where(made) | sa.exists().where(undone)
    # The sum keeps the server from walking the primary key back through every entry.
    query = sa.select(*journal.c[LastChange._fields]).where(unseen)
    return row_as(
        LastChange, connection.execute(query.order_by((journal.c.id + 0).desc()).limit(1))
    )


def forget_old(connection: sa.Connection, keep_undo_days: int, keep_changes_days: int) -> None:
    undo_lasts = timedelta(keep_undo_days)
    changes_last = max(undo_lasts, timedelta(keep_changes_days))
    for step in ("journal_forget", "journal_drop_entries"):
        execute(connection, step, undo_lasts=undo_lasts, changes_last=changes_last)


def _is_unseen_by(run_id: int) -> sa.ColumnElement[bool]:
    return journal.c.seen_by_run.is_(None) | (journal.c.seen_by_run > run_id)


def _set(connection: sa.Connection, setting: str, value: str) -> None:
    connection.execute(sa.select(sa.func.set_config(setting, value, True)))


def _as_ranges(ids: pl.Series) -> str:
    """
    >>> _as_ranges(pl.Series([7, 1, 2, 3]))
    '{[1,3],[7,7]}'
    """
    ordered = ids.drop_nulls().unique().sort().to_frame("id")
    stretch = (pl.col("id").diff() != 1).fill_null(True).cum_sum()
    ranges = ordered.group_by(stretch.alias("stretch"), maintain_order=True).agg(
        range=pl.format("[{},{}]", pl.min("id"), pl.max("id"))
    )
    return "{" + ",".join(ranges["range"]) + "}"
