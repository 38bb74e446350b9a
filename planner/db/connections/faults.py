"""Turn the database errors that are no fault of the code into messages."""

from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
import sqlalchemy as sa

from planner.db.server.embedded import EmbeddedServer
from planner.errors import DatabaseUnavailable, DiskFull, Refusal

# What PgBouncer says, and what to do about it.
POOLER_REMEDIES = {
    "statement pooling": "Use a pool in transaction or session mode, or the server's own address.",
    "query_wait_timeout": "The pooler had no free connection. Give it at least 5 for the planner.",
    "transaction timeout": "Raise that timeout of the pooler, or use the server's own address.",
}


@contextmanager
def in_plain_words(embedded: EmbeddedServer | None) -> Iterator[None]:
    try:
        yield
    except (sa.exc.DBAPIError, psycopg.Error) as error:
        cause = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        if isinstance(cause, psycopg.Error) and (refusal := _refusal(cause, embedded)):
            raise refusal from error
        raise


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]


def _refusal(cause: psycopg.Error, embedded: EmbeddedServer | None) -> Refusal | None:
    said = first_line(cause)
    match cause:
        case psycopg.OperationalError():
            return _unavailable(cause, embedded)
        case psycopg.Error() if cause.diag.source_function == "ImportSnapshot":
            return DatabaseUnavailable(
                "The database ended the session that held the data still while it was read.\n"
                "Check the server and any pooler for timeouts, and try again."
            )
        case psycopg.errors.ReadOnlySqlTransaction():
            return DatabaseUnavailable(
                f"The database only allows reading: {said}.\nConnect to the primary server, as a "
                "role that may write. Some hosts also stop writes when the disk is full."
            )
        case psycopg.errors.InsufficientPrivilege():
            return Refusal(
                f"The database refused: {said}\n"
                "Connect as the role that owns the database, or its schema `planner`."
            )
        case psycopg.IntegrityError() | psycopg.DataError():
            return Refusal(
                f"The database refused: {said}. {cause.diag.message_detail or ''}\n"
                "Nothing was changed. Correct that value, and try again."
            )
    return None


def _unavailable(cause: psycopg.Error, embedded: EmbeddedServer | None) -> Refusal:
    # A server that cannot write its log of changes crashes, and says nothing to its clients.
    if embedded and (isinstance(cause, psycopg.errors.DiskFull) or embedded.lacks_space()):
        return DiskFull(embedded.folder)
    if isinstance(cause, psycopg.errors.DiskFull):
        return DiskFull("the database")
    remedy = "Check the server, and try again."
    if cause.sqlstate is None:
        remedy = "Check the server and that its disk is not full, and try again."
    remedy = next((ours for its, ours in POOLER_REMEDIES.items() if its in str(cause)), remedy)
    return DatabaseUnavailable(
        f"The database could not finish the request: {first_line(cause)}\n{remedy}"
    )
