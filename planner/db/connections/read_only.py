"""Run a query that someone else wrote, and let it change nothing."""

import psycopg
import sqlalchemy as sa

from planner.db.connections.sessions import driver
from planner.errors import Refusal
from planner.presenting.rows import Rows


def read_only(connection: sa.Connection, query: str) -> Rows:
    """The connection must be a snapshot's."""
    session = driver(connection)
    # Once a query has run, the transaction can no longer be made writable.
    session.execute("SELECT set_config('search_path', 'planner, public', true)")
    try:
        # A prepared statement is always a single one, so "COMMIT; DELETE ..." is refused.
        with session.pipeline():
            cursor = session.execute(query.encode())
        if cursor.description is None:
            raise Refusal("That statement returns no rows.\nGive a query, such as a SELECT.")
        return Rows([column.name for column in cursor.description], cursor.fetchall())
    except psycopg.errors.ReadOnlySqlTransaction:
        raise Refusal(
            "`planner sql` only reads. Nothing was changed.\n"
            'To write, use psql "$(planner db url)".'
        ) from None
    except psycopg.Error as error:
        if session.broken:
            raise
        raise Refusal(f"The query failed: {error}\nCorrect it, and try again.") from None
