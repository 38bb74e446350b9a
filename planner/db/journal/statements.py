"""The journal's long statements, each of which serves several tables."""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from psycopg import sql

from planner.db.statements import statement


def run(
    connection: sa.Connection, name: str, table: sa.Table, **parameters: Any
) -> sa.CursorResult[Any]:
    """A statement of planner/db/sql, with its {names} filled in for a table.

    It calls the table's row `stored`, and the one from the journal `before`.
    """
    written = [column for column in table.c if column.computed is None]
    key = [column.name for column in table.primary_key]
    part = next((name for name in ("source", "period") if name in key), None)
    filled = sql.SQL(statement(name)).format(
        table=sql.Identifier(str(table.schema), table.name),
        table_name=sql.Literal(table.name),
        columns=_listed(sql.Identifier(column.name) for column in written),
        values=_listed(map(_old_value, written)),
        assignments=_listed(
            sql.SQL("{} = {}").format(sql.Identifier(column.name), _old_value(column))
            for column in written
            if not column.primary_key
        ),
        key=_listed(map(sql.Identifier, key)),
        stored_key=_listed(sql.Identifier("stored", name) for name in key),
        key_before=_listed(sql.Identifier("before", name) for name in key),
        part=sql.Identifier("stored", part) if part else sql.Literal(""),  # beside item and day
        # A day of sales has the lines of several imports.
        is_own=sql.SQL("stored.import_id = %(import_id)s" if "import_id" in table.c else "true"),
    )
    return connection.exec_driver_sql(filled.as_string(), parameters)


def _listed(parts: Iterable[sql.Composable]) -> sql.Composed:
    return sql.SQL(", ").join(parts)


def _old_value(column: sa.Column[Any]) -> sql.Composable:
    """A row that was recorded before an upgrade lacks the columns that came with it."""
    value = sql.Identifier("before", column.name)
    default = column.server_default
    if column.nullable or column.primary_key or not isinstance(default, sa.DefaultClause):
        return value
    given = default.arg
    instead = sql.Literal(given) if isinstance(given, str) else sql.SQL(str(given))
    return sql.SQL("coalesce({}, {})").format(value, instead)
