"""Put the checked rows of an import into the tables, in one transaction."""

from collections.abc import Callable

import polars.selectors as cs

from planner.config import Config
from planner.db import tables
from planner.db.bulk import Progress
from planner.db.database import Connection, Database
from planner.db.locks import Lock, take_turn
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.stores import STORES
from planner.importing.stores.catalogue import Catalogue
from planner.importing.stores.load import Load
from planner.importing.stores.upkeep import record_skipped, tidy
from planner.importing.summary import ImportSummary
from planner.rows import Rows

FIRST_ROWS = 10


def store_reading(
    database: Database,
    config: Config,
    kind: str,
    reading: Reading,
    options: ImportOptions,
    progress: Progress,
    along: Callable[[Connection], None] | None = None,
) -> ImportSummary:
    """`along` writes whatever stands or falls with the import. A dry run does not call it."""
    store, bad_rows = STORES[kind], reading.bad_rows
    with database.connect() as connection:
        take_turn(connection, Lock.LOAD)
        catalogue = Catalogue(connection)
        load = Load(connection, catalogue, reading, options, config.today(), progress)
        changes = store.write(load)
        if not options.dry_run:
            record_skipped(connection, kind, bad_rows.file_name, bad_rows)
            if along:
                along(connection)
            connection.commit()
    if not options.dry_run:
        new_skus = changes.added if kind == "skus" else catalogue.created["SKU"]
        new_rows = {tables.skus: new_skus, tables.items: new_skus + catalogue.items_created}
        if kind == "orders":
            new_rows[tables.purchase_orders] = changes.added
        tidy(database, new_rows | {store.table: changes.written})

    first = load.accepted.head(FIRST_ROWS).select(
        cs.by_name(reading.rows.columns, require_all=False)
    )
    return ImportSummary(
        kind=kind,
        file_name=bad_rows.file_name,
        dry_run=options.dry_run,
        rows=load.accepted.height,
        changes=changes,
        created=catalogue.created,
        skipped=bad_rows.rows.height,
        first_skipped=bad_rows.first(),
        notes=reading.notes + load.notes,
        how=reading.how,
        first_rows=Rows(first.columns, first.rows()),
    )
