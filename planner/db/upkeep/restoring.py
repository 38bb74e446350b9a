"""What a restore would overwrite, and what can stand in its way."""

from zipfile import ZipFile

import psycopg
import sqlalchemy as sa
from psycopg.errors import DependentObjectsStillExist, FeatureNotSupported

from planner.db import tables
from planner.db.access import people
from planner.db.copying.bulk import Progress
from planner.db.journal import entries
from planner.db.upkeep import archive
from planner.errors import Refusal

# These fill on their own, in an installation that nobody has used yet.
NOT_DATA = (tables.locations, tables.heartbeat, tables.schedule_slots, tables.sign_in_failures)


def load(connection: sa.Connection, backup: ZipFile, progress: Progress) -> None:
    """Whoever is revoked stays so, although the backup may be from before that."""
    revoked = [each.name for each in people.everyone(connection) if each.state == "revoked"]
    _replace_data(connection, backup, progress)
    entries.switch_on(connection)
    for name in revoked:
        if person := people.find(connection, name):
            people.shut_out(connection, person, "revoked")


def _replace_data(connection: sa.Connection, backup: ZipFile, progress: Progress) -> None:
    try:
        archive.load_archive(connection, backup, progress)
    except (sa.exc.DBAPIError, psycopg.Error) as error:
        cause = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        if not isinstance(cause, DependentObjectsStillExist | FeatureNotSupported):
            raise
        raise Refusal(
            f"Something of your own stands in the way: {cause.diag.message_detail}\n"
            "Nothing was changed. Drop that, restore, and create it again."
        ) from None


def has_data(connection: sa.Connection) -> bool:
    users_own = (table for table in tables.metadata.sorted_tables if table not in NOT_DATA)
    return any(connection.scalar(sa.select(sa.exists(table.select()))) for table in users_own)
