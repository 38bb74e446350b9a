"""COPY in PostgreSQL's binary form, which spares the server the parsing of dates and numbers."""

import polars as pl
import sqlalchemy as sa
from psycopg import sql

from planner.db.connections.sessions import driver
from planner.db.copying.bulk import ROWS_IN_A_WRITE
from planner.db.copying.wire import FIXED, Layout

HEADER, TRAILER = b"PGCOPY\n\xff\r\n\x00" + bytes(8), b"\xff\xff"


def has_fixed_width(table: sa.Table, rows: pl.DataFrame) -> bool:
    return all(type(table.c[each.name].type) in FIXED and not each.has_nulls() for each in rows)


def copy_in_binary(
    connection: sa.Connection, table: sa.Table, rows: pl.DataFrame, **same: str
) -> None:
    """`same` gives any text columns that have one value for all the rows."""
    if rows.is_empty():
        return
    layout = Layout.of(table, rows, same)
    command = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
        sql.Identifier(str(table.schema), table.name),
        sql.SQL(", ").join(map(sql.Identifier, layout.columns)),
    )
    with driver(connection).cursor() as cursor, cursor.copy(command) as copy:
        copy.write(HEADER)
        for part in rows.iter_slices(ROWS_IN_A_WRITE):
            copy.write(layout.encode(part))
        copy.write(TRAILER)
