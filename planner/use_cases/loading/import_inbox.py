"""Import the files that have been dropped into PLANNER_INBOX, and file each one away."""

import logging

from planner.alerts import messages
from planner.alerts.announcements import announce
from planner.config import Config
from planner.db.database import Database
from planner.db.journal.actors import Actor, acting_as
from planner.errors import DatabaseUnavailable, Refusal
from planner.importing.inbox import Drop, Inbox, finished, shown
from planner.presenting.words import one_line
from planner.use_cases.loading.import_data import KINDS, ImportOptions, ImportSummary, import_file

log = logging.getLogger(__name__)


def inbox_of(config: Config) -> Inbox | None:
    """The demo has none: it must not take the user's files."""
    return Inbox(config.inbox, list(KINDS)) if config.inbox and not config.demo else None


def prepare_inbox(config: Config) -> None:
    if inbox := inbox_of(config):
        try:
            inbox.create_folders()
        except OSError as error:
            raise Refusal(folder_trouble(error)) from None


def import_inbox(database: Database, config: Config) -> None:
    """Trouble with a file or a folder is reported to the channels, and never stops the run."""
    if not (inbox := inbox_of(config)):
        return
    try:
        inbox.create_folders()
        drops = inbox.drops()
        ready = set(finished(drops, config.inbox_quiet_seconds))
        for drop in drops:
            if drop in ready:
                _take(database, config, inbox, drop)
            else:
                log.info("Left %s for the next run: it is still being written.", drop.name)
    except OSError as error:
        _report(database, "the inbox", folder_trouble(error))


def _take(database: Database, config: Config, inbox: Inbox, drop: Drop) -> None:
    """The move comes last. After a crash the file is imported again, which changes nothing."""
    reason = None
    try:
        options = _options(inbox, drop)
        with acting_as(Actor("the schedule", "inbox")):
            summary = import_file(database, config, drop.kind, drop.path, options)
        log.info("%s", summary)
        _pass_on_warnings(database, drop.name, summary)
    except DatabaseUnavailable:
        raise  # no fault of the file, which stays for the retry
    except Refusal as refusal:
        reason = shown(str(refusal))
    except Exception as error:
        log.exception("Importing %s broke down.", drop.name)
        reason = f"{drop.name} could not be read: {error!r}"
    if not drop.is_unchanged():
        log.warning("Left %s for the next run: it changed while it was read.", drop.name)
        return
    if reason:
        _report(database, drop.name, reason)
    inbox.file_away(drop, reason)


def _options(inbox: Inbox, drop: Drop) -> ImportOptions:
    options = ImportOptions(source=drop.source)
    for file in inbox.flags_files(drop):
        try:
            options = options.with_flags(file.read_text("utf-8-sig"))
        except (Refusal, UnicodeError) as error:
            raise Refusal(f"{file.relative_to(inbox.root)} cannot be used: {error}") from None
    return options


def _pass_on_warnings(database: Database, file: str, summary: ImportSummary) -> None:
    if summary.warnings and summary.import_id:
        with database.transaction() as connection:
            announce(connection, messages.import_warning(file, summary.import_id, summary.warnings))


def _report(database: Database, file: str, reason: str) -> None:
    log.error("Could not import %s: %s", file, one_line(reason))
    with database.transaction() as connection:
        announce(connection, messages.import_failure(file, reason))


def folder_trouble(error: OSError) -> str:
    return shown(
        f"Cannot use {error.filename}: {error.strerror}. "
        "Set PLANNER_INBOX to a folder in which the service can read and write everything."
    )
