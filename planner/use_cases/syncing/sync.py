"""Read a source and store its answer. A failure is recorded, and reported to the channels."""

import logging
from datetime import UTC, datetime

from planner.alerts import messages
from planner.alerts.announcements import announce
from planner.config import Config
from planner.db.catalogue import currencies, sources
from planner.db.catalogue.preferences import read_preferences
from planner.db.catalogue.sources import StoredSource
from planner.db.copying.bulk import Progress, no_progress
from planner.db.database import Database
from planner.db.orders import pushes
from planner.errors import DatabaseUnavailable, Refusal
from planner.presenting.words import one_line
from planner.sources import source_for
from planner.sources.source import Pushed, Request
from planner.use_cases.syncing.manage_sources import (
    definition_of,
    holding,
    scratch,
    without_secrets,
)
from planner.use_cases.syncing.store_answer import Storing
from planner.use_cases.syncing.summary import SyncSummary

log = logging.getLogger(__name__)


def source_names(database: Database) -> list[str]:
    with database.snapshot() as connection:
        return [each.name for each in sources.read_sources(connection)]


def sync_source(
    database: Database,
    config: Config,
    name: str,
    *,
    full: bool = False,
    accept: bool = False,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> SyncSummary:
    """With `full`, all is read again. With `accept`, an answer is stored that is in doubt."""
    with holding(database, name) as stored:
        storing = Storing(database, config, stored, accept, dry_run, progress)
        if dry_run:
            return _sync(storing, full, datetime.now(UTC))
        with database.transaction() as connection:
            began = sources.note_attempt(connection, stored.id)
        try:
            summary = _sync(storing, full, began)
        except DatabaseUnavailable:
            raise
        except Refusal as refusal:
            _report(database, stored, str(refusal))
            raise
    if summary.warnings and summary.import_id:
        news = messages.import_warning(stored.name, summary.import_id, summary.warnings)
        with database.transaction() as connection:
            announce(connection, news)
    return summary


def sync_all(database: Database, config: Config) -> None:
    """For the schedule. Trouble with a source never stops the others, or the run."""
    for name in source_names(database):
        try:
            log.info("%s", sync_source(database, config, name))
        except DatabaseUnavailable:
            raise
        except Refusal as refusal:
            log.error("%s", one_line(str(refusal)))


def _sync(storing: Storing, full: bool, began: datetime) -> SyncSummary:
    stored, zone = storing.stored, storing.config.timezone.key
    with storing.database.snapshot() as connection:
        bookmark = stored.bookmark or {}
        if full or bookmark.get("zone") != zone or sources.was_undone(connection, stored.id):
            bookmark = {}
        currency = currencies.own(connection) if read_preferences(connection).currency else None
        pushed = [Pushed(*row) for row in pushes.known_as(connection)]
    definition = definition_of(stored)
    opening = f'Nothing was synced from "{stored.name}".'
    with without_secrets(definition, opening), scratch() as folder:
        source = source_for(definition, storing.config)
        answer = source.read(Request(bookmark, folder, currency, pushed))
        answer.bookmark["zone"] = zone  # in another, sales would fall on other days
        if currency and answer.currency not in (None, currency):
            answer.notes.append(
                f"It counts in {answer.currency} and you in {currency}, so its selling prices and "
                "its rates were not read."
            )
        return storing.store(definition, answer, began)


def _report(database: Database, stored: StoredSource, error: str) -> None:
    with database.transaction() as connection:
        sources.update(connection, stored.id, error=error)
        announce(connection, messages.sync_failure(stored.name, error))
