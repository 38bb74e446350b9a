"""Put the checked rows of an import into the tables and the journal, in one transaction."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import polars.selectors as cs

from planner.config import Config
from planner.db import tables
from planner.db.connections.locks import Lock, take_turn
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Connection, Database
from planner.db.journal import entries
from planner.errors import Conflict
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.stores import STORES, suspicions
from planner.importing.stores.catalogue import Catalogue
from planner.importing.stores.load import Load
from planner.importing.stores.upkeep import record_skipped, tidy
from planner.importing.summary import Changes, ImportSummary
from planner.presenting.rows import Rows

FIRST_ROWS = 10


class LooksWrong(Conflict):
    """The file has drawn warnings, and was to be stored only if it drew none."""


@dataclass(frozen=True)
class Written:
    kind: str
    load: Load
    changes: Changes
    warnings: list[str]

    @property
    def new_skus(self) -> int:
        """In a file of SKUs, they are its rows, and the successors that it names."""
        own_rows = self.changes.added if self.kind == "skus" else 0
        return self.load.catalogue.created["SKU"] + own_rows

    def summary(self, import_id: int | None) -> ImportSummary:
        """Without an id, that of a dry run."""
        load, reading = self.load, self.load.reading
        given = cs.by_name(reading.rows.columns, require_all=False)
        first = load.accepted.head(FIRST_ROWS).select(given)
        return ImportSummary(
            kind=self.kind,
            file_name=load.file_name,
            dry_run=import_id is None,
            rows=load.accepted.height,
            changes=self.changes,
            created=load.catalogue.created,
            skipped=reading.bad_rows.rows.height,
            first_skipped=reading.bad_rows.first(),
            notes=reading.notes + load.notes + load.catalogue.notes,
            how=reading.how,
            first_rows=Rows(first.columns, first.rows()),
            warnings=self.warnings,
            import_id=import_id,
        )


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
    with database.connect() as connection:
        take_turn(connection, Lock.LOAD)
        file_name = reading.bad_rows.file_name
        entry = entries.begin(connection, "import", kind, file_name, replaces=options.replace)
        load = Load(connection, Catalogue(connection), reading, options, config.today(), progress)
        written = write(kind, load, entry)
        if options.dry_run:
            return written.summary(None)
        if written.warnings and heed_warnings:
            raise LooksWrong("\n".join(f"Warning: {warning}" for warning in written.warnings))
        if along:
            along(connection)
        complete(connection, entry, [written])
        connection.commit()
    tidy_after(database, written)
    return written.summary(entry.import_id)


def store_as_change(
    database: Database, config: Config, kind: str, reading: Reading, options: ImportOptions
) -> None:
    """For what a person has typed. It is no import, so an undo never takes it away."""
    with database.transaction() as connection:
        take_turn(connection, Lock.LOAD)
        catalogue = Catalogue(connection)
        load = Load(connection, catalogue, reading, options, config.today(), no_progress)
        STORES[kind].write(load)


def write(kind: str, load: Load, entry: entries.Entry) -> Written:
    warnings = suspicions.before_writing(load, kind)
    changes = STORES[kind].write(load)
    warnings += suspicions.after_writing(load, kind, changes, entry.entry_id)
    return Written(kind, load, changes, warnings)


def complete(connection: Connection, entry: entries.Entry, parts: Sequence[Written]) -> None:
    """A file has one part, and a sync has one for each kind."""
    loads = [part.load for part in parts]
    for part in parts:
        record_skipped(connection, part.kind, part.load.file_name, part.load.reading.bad_rows)
    entries.note_named_codes(connection, entry, [load.catalogue.named for load in loads])
    entries.complete(
        connection,
        entry,
        **asdict(sum((part.changes for part in parts), Changes())),
        skipped=sum(load.reading.bad_rows.rows.height for load in loads),
        new_skus=sum(part.new_skus for part in parts),
        new_locations=sum(load.catalogue.created["location"] for load in loads),
        new_suppliers=sum(load.catalogue.created["supplier"] for load in loads),
        warnings="\n".join(warning for part in parts for warning in part.warnings) or None,
    )


def tidy_after(database: Database, written: Written) -> None:
    new_items = written.new_skus + written.load.catalogue.items_created
    new_rows = {tables.skus: written.new_skus, tables.items: new_items}
    if written.kind == "orders":
        new_rows[tables.purchase_orders] = written.changes.added
    tidy(database, new_rows | {STORES[written.kind].table: written.changes.written})
