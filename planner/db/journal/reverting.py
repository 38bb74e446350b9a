"""Put back what an import changed, except where `clashes` found that it has been touched since."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from planner.db.copying.bulk import analyse_temporary
from planner.db.journal.entries import BY_DAY, IN_GROUPS
from planner.db.journal.statements import run
from planner.db.statements import execute
from planner.db.tables import (
    journal_days,
    journal_ids,
    lead_time_receipts,
    metadata,
    sales_lines,
    skipped_rows,
    skus,
)
from planner.errors import Conflict
from planner.presenting.words import some_of

# These fill in what a writer has left out. Old rows must come back just as they were.
HELPFUL_TRIGGERS = (
    (skus, "add_main_items"),
    (lead_time_receipts, "fill_in_supplier"),
    (lead_time_receipts, "drop_settled_parts"),
)


def keep_writers_out(connection: sa.Connection) -> None:
    """Wait for whoever is writing, by SQL too, so that all that they did is in the journal."""
    tables = ", ".join(execute(connection, "journaled_tables").scalars())
    connection.exec_driver_sql(f"LOCK TABLE {tables} IN SHARE ROW EXCLUSIVE MODE")


def revert(connection: sa.Connection, import_id: int, entry_id: int, undo_entry_id: int) -> int:
    """Return the number of old rows that stay out, since a newer row has their item and day."""
    for step in ("undo_net_rows", "undo_kept_days", "undo_days_to_delete"):
        execute(connection, step, entry_id=entry_id)
    analyse_temporary(connection, "net_rows", "kept_days", "days_to_delete")
    with_rows = set(connection.scalars(sa.text("SELECT DISTINCT table_name FROM pg_temp.net_rows")))
    with_ids, with_days = (
        set(connection.scalars(sa.select(records.c.table_name).filter_by(entry_id=entry_id)))
        for records in (journal_ids, journal_days)
    )
    superseded = 0
    with _without_help(connection), _in_plain_words():
        for table in metadata.sorted_tables:  # each after those that it refers to
            if table.name in with_ids and table in (*IN_GROUPS, skipped_rows):
                run(connection, "undo_added_ids", table, entry_id=entry_id)
            if table.name in with_rows:
                for step in ("undo_added_rows", "undo_removed_rows", "undo_changed_rows"):
                    run(connection, step, table)
        for table in BY_DAY:
            if table.name in with_days:
                superseded += _revert_days(connection, table, import_id, entry_id)
    _refuse_overlapping_events(connection)
    execute(connection, "undo_record", entry_id=entry_id, undo_entry_id=undo_entry_id)
    return superseded


def _refuse_overlapping_events(connection: sa.Connection) -> None:
    """An event that comes back must not be multiplied with a newer one of its name."""
    if names := list(execute(connection, "undo_overlapping_events").scalars()):
        raise Conflict(
            f"The old dates of {some_of(names, 3)} overlap those of an event of that name "
            "which was added since. Nothing was changed.\nRemove that event first."
        )


@contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except sa.exc.IntegrityError as error:
        raise Conflict(
            "The old rows no longer fit: something that they refer to has been removed since, or "
            "has been made anew. Nothing was changed.\nUndo that change first, or import the right "
            "file instead."
        ) from error


def _revert_days(connection: sa.Connection, table: sa.Table, import_id: int, entry_id: int) -> int:
    with _by_look_ups(connection):
        run(connection, "undo_written_days", table, import_id=import_id)
    superseded = run(connection, "undo_old_days", table, entry_id=entry_id).scalar_one()
    return 0 if table is sales_lines else int(superseded)


@contextmanager
def _by_look_ups(connection: sa.Connection) -> Iterator[None]:
    """Left to itself, the server may join with a scan of the whole history."""
    connection.exec_driver_sql("SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off")
    yield
    connection.exec_driver_sql("SET LOCAL enable_hashjoin = on; SET LOCAL enable_mergejoin = on")


@contextmanager
def _without_help(connection: sa.Connection) -> Iterator[None]:
    """No other session sees this, and a rollback ends it too."""
    for table, trigger in HELPFUL_TRIGGERS:
        connection.exec_driver_sql(f"ALTER TABLE {table.fullname} DISABLE TRIGGER {trigger}")
    yield
    for table, trigger in HELPFUL_TRIGGERS:
        connection.exec_driver_sql(f"ALTER TABLE {table.fullname} ENABLE TRIGGER {trigger}")
