"""Put a source's answer through the checks of a file, and store it as one import: all or none."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import partial
from typing import Any

import polars as pl

from planner.config import Config
from planner.db.catalogue import sources
from planner.db.catalogue.preferences import read_preferences, write_preference
from planner.db.catalogue.sources import StoredSource
from planner.db.connections.locks import Lock, take_turn
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Connection, Database
from planner.db.journal import entries
from planner.db.orders import pushes
from planner.importing.extracts import read_extract
from planner.importing.kinds import KINDS
from planner.importing.options import ImportOptions
from planner.importing.reader import Reading
from planner.importing.stores.catalogue import Catalogue
from planner.importing.stores.demand import source_of
from planner.importing.stores.holdings import Holdings
from planner.importing.stores.load import Load
from planner.sources.source import Answer, Definition, Extract
from planner.sources.spans import EVERY_DAY, Span
from planner.use_cases.loading.import_data import are_stored
from planner.use_cases.loading.store_reading import Written, complete, tidy_after, write
from planner.use_cases.syncing import guards
from planner.use_cases.syncing.summary import SyncSummary


@dataclass(frozen=True)
class Part:
    extract: Extract
    options: ImportOptions
    reading: Reading


@dataclass
class Storing:
    database: Database
    config: Config
    stored: StoredSource
    accept: bool
    dry_run: bool
    progress: Progress

    def store(self, definition: Definition, answer: Answer, read_at: datetime) -> SyncSummary:
        in_order = sorted(answer.extracts, key=lambda extract: list(KINDS).index(extract.kind))
        parts = [self._read(definition, extract) for extract in in_order]
        sizes = {part.extract.kind: guards.size_of(part.extract, part.reading) for part in parts}
        source_id = self.stored.id
        with self.database.connect() as connection:
            take_turn(connection, Lock.LOAD)
            if not self.accept:
                guards.refuse_if_shrunk(sizes, sources.last_sizes(connection, source_id))
            entry = entries.begin(connection, "import", "sync", self.stored.name)
            notes = [*dict.fromkeys(answer.notes), *_adopt_currency(connection, answer.currency)]
            holdings, written = Holdings(connection, source_id, entry.import_id), []
            for done, part in enumerate(parts):
                self.progress(len(parts) + done, 2 * len(parts))
                written.append(self._write(connection, entry, holdings, part))
            import_id = None if self.dry_run else entry.import_id
            summary = SyncSummary(
                self.stored.name, import_id, [each.summary(import_id) for each in written], notes
            )
            if self.dry_run:
                return summary
            complete(connection, entry, written)
            for order in answer.found:
                pushes.link(connection, order.token, order.remote_id, order.remote_name)
            sources.update(connection, source_id, bookmark=answer.bookmark)
            outcome = {"read_at": read_at, "sizes": sizes, "summary": summary.details}
            sources.record_sync(connection, import_id=import_id, source_id=source_id, **outcome)
            connection.commit()
        for each in written:
            tidy_after(self.database, each)
        return summary

    def _read(self, definition: Definition, extract: Extract) -> Part:
        usual: dict[str, dict[str, Any]] = {
            "demand": {"source": definition.name},
            "stock": {"replace": True},
        }
        options = definition.options(
            extract.kind, **usual.get(extract.kind, {}) | dict(extract.options)
        )
        known, zone = partial(are_stored, self.database), self.config.timezone
        reading = read_extract(extract.rows, KINDS[extract.kind], options, known, zone)
        if extract.kind == "demand":
            # No later check names a line, and only the rows with a status can be customer orders.
            unused = ["line"] if "status" in reading.rows else ["line", "order_number"]
            rows, void = (each.drop(unused, strict=False) for each in (reading.rows, reading.void))
            reading = replace(reading, rows=rows, void=void)
        return Part(extract, options, reading)

    def _write(
        self, connection: Connection, entry: entries.Entry, holdings: Holdings, part: Part
    ) -> Written:
        kind, today = part.extract.kind, self.config.today()
        load = Load(
            connection, Catalogue(connection), part.reading, part.options, today, no_progress
        )
        load.is_from_sync = True
        if kind == "demand":
            load.spans = self._spans(connection, part)
        holdings.prepare(kind, load)
        written = write(kind, load, entry)
        ended, warnings = holdings.settle(kind, load)
        if kind == "demand" and self._may_be_new_sales(connection) and not self.accept:
            guards.refuse_if_sold_twice(connection, self.stored.id, source_of(load))
        return replace(
            written, changes=written.changes + ended, warnings=written.warnings + warnings
        )

    def _may_be_new_sales(self, connection: Connection) -> bool:
        has_synced = "demand" in sources.last_sizes(connection, self.stored.id)
        return not has_synced or self.stored.bookmark is None

    def _spans(self, connection: Connection, part: Part) -> list[Span]:
        """Sales from before the source's first came some other way, and stay."""
        given = (
            each.select(pl.min("date")).item() for each in (part.reading.rows, part.reading.void)
        )
        firsts: list[date] = [*filter(None, (self.stored.first_sale, *given))]
        if not firsts:
            return []
        first = min(firsts).replace(day=1) if part.options.period == "month" else min(firsts)
        sources.update(connection, self.stored.id, first_sale=first)
        spans = [EVERY_DAY] if part.extract.spans is None else part.extract.spans
        return [Span(max(span.first, first), span.last) for span in spans if span.last >= first]


def _adopt_currency(connection: Connection, currency: str | None) -> list[str]:
    if not currency or read_preferences(connection).currency:
        return []
    write_preference(connection, "currency", currency)
    return [f"Took {currency} for your own currency, as the source does."]
