"""Put the checked rows of an import into the tables and the journal, in one transaction."""

from collections.abc import Callable

import polars.selectors as cs

from planner.config import Config
from planner.db import tables
from planner.db.bulk import Progress, no_progress
from planner.db.database import Connection, Database
from planner.db.journal import entries
from planner.db.locks import Lock, take_turn
from planner.errors import Conflict
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.stores import STORES, suspicions
from planner.importing.stores.catalogue import Catalogue
from planner.importing.stores.load import Load
from planner.importing.stores.upkeep import record_skipped, tidy
from planner.importing.summary import Changes, ImportSummary
from planner.rows import Rows

FIRST_ROWS = 10


class LooksWrong(Conflict):
    """The file has drawn warnings, and was to be stored only if it drew none."""


def store_reading(
    database: Database,
    config: Config,
    kind: str,
    reading: Reading,
    options: ImportOptions,
    progress: Progress,
    along: Callable[[Connection], None] | None = None,
    *,
    heed_warnings: bool = False,
) -> ImportSummary:
    """`along` writes whatever stands or falls with the import. A dry run does not call it."""
    store, bad_rows = STORES[kind], reading.bad_rows
    with database.connect() as connection:
        take_turn(connection, Lock.LOAD)
        entry = entries.begin(
            connection, "import", kind, bad_rows.file_name, replaces=options.replace
        )
        load = Load(connection, Catalogue(connection), reading, options, config.today(), progress)
        warnings = suspicions.before_writing(load, kind)
        changes = store.write(load)
        warnings += suspicions.after_writing(load, kind, changes, entry.entry_id)
        if not options.dry_run:
            if warnings and heed_warnings:
                raise LooksWrong("\n".join(f"Warning: {warning}" for warning in warnings))
            record_skipped(connection, kind, bad_rows.file_name, bad_rows)
            if along:
                along(connection)
            _complete(entry, load, kind, changes, warnings)
            connection.commit()
    if not options.dry_run:
        _tidy(database, load, kind, changes)

    first = load.accepted.head(FIRST_ROWS).select(
        cs.by_name(reading.rows.columns, require_all=False)
    )
    return ImportSummary(
        kind=kind,
        file_name=bad_rows.file_name,
        dry_run=options.dry_run,
        rows=load.accepted.height,
        changes=changes,
        created=load.catalogue.created,
        skipped=bad_rows.rows.height,
        first_skipped=bad_rows.first(),
        notes=reading.notes + load.notes + load.catalogue.notes,
        how=reading.how,
        first_rows=Rows(first.columns, first.rows()),
        warnings=warnings,
        import_id=None if options.dry_run else entry.import_id,
    )


def store_as_change(
    database: Database, config: Config, kind: str, reading: Reading, options: ImportOptions
) -> None:
    """For what a person has typed. It is no import, so an undo never takes it away."""
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        catalogue = Catalogue(connection)
        STORES[kind].write(
            Load(connection, catalogue, reading, options, config.today(), no_progress)
        )


def _complete(
    entry: entries.Entry, load: Load, kind: str, changes: Changes, warnings: list[str]
) -> None:
    entries.note_named_codes(load.connection, entry, load.catalogue.named)
    entries.complete(
        load.connection,
        entry,
        **vars(changes),
        skipped=load.reading.bad_rows.rows.height,
        new_skus=_new_skus(load, kind, changes),
        new_locations=load.catalogue.created["location"],
        new_suppliers=load.catalogue.created["supplier"],
        warnings="\n".join(warnings) or None,
    )


def _tidy(database: Database, load: Load, kind: str, changes: Changes) -> None:
    new_skus = _new_skus(load, kind, changes)
    new_rows = {tables.skus: new_skus, tables.items: new_skus + load.catalogue.items_created}
    if kind == "orders":
        new_rows[tables.purchase_orders] = changes.added
    tidy(database, new_rows | {STORES[kind].table: changes.written})


def _new_skus(load: Load, kind: str, changes: Changes) -> int:
    """In a file of SKUs, they are its rows, and the successors that it names."""
    return load.catalogue.created["SKU"] + (changes.added if kind == "skus" else 0)
