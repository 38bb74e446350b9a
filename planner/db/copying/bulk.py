"""Move whole tables between PostgreSQL and data frames."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl
import polars.selectors as cs
import psycopg
import sqlalchemy as sa
from psycopg import sql

from planner.db.connections.sessions import driver
from planner.db.statements import statement

type_oids = psycopg.postgres.types
FRAME_TYPES: dict[int, Any] = {
    type_oids["bool"].oid: pl.Boolean,
    type_oids["bytea"].oid: pl.Binary,
    type_oids["date"].oid: pl.Date,
    type_oids["float8"].oid: pl.Float64,
    type_oids["int4"].oid: pl.Int64,
    type_oids["int8"].oid: pl.Int64,
    type_oids["text"].oid: pl.String,
}
ROWS_IN_A_WRITE = 100_000

Progress = Callable[[int, int], None]
"""Told how many rows or items are done, and how many there are."""


def no_progress(done: int, total: int) -> None:
    """For callers that show none."""


def read_frame(connection: sa.Connection, name: str, **parameters: Any) -> pl.DataFrame:
    """The result of a statement in planner/db/sql."""
    cursor = driver(connection).execute(statement(name), parameters, binary=True)
    schema = {column.name: FRAME_TYPES[column.type_code] for column in cursor.description or ()}
    columns = zip(*cursor.fetchall(), strict=True)
    return pl.DataFrame(dict(zip(schema, columns, strict=False)) or None, schema=schema)


def copy_in(
    connection: sa.Connection, table: sa.Table, rows: pl.DataFrame, progress: Progress = no_progress
) -> None:
    """COPY rows into the table's columns of the same names. As text, which the server checks."""
    command = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT csv)").format(
        sql.Identifier(*filter(None, (table.schema, table.name))),
        sql.SQL(", ").join(map(sql.Identifier, rows.columns)),
    )
    # Lists are of numbers or plain words, which need no quotes.
    as_array = ("{" + cs.list().cast(pl.List(pl.String)).list.join(",") + "}").name.keep()
    as_hex = ("\\x" + cs.binary().bin.encode("hex")).name.keep()
    with driver(connection).cursor() as cursor, cursor.copy(command) as copy:
        for start in range(0, rows.height, ROWS_IN_A_WRITE):
            part = rows.slice(start, ROWS_IN_A_WRITE).with_columns(as_array, as_hex)
            copy.write(part.write_csv(include_header=False))
            progress(start + part.height, rows.height)


def stage(
    connection: sa.Connection,
    name: str,
    rows: pl.DataFrame,
    progress: Progress = no_progress,
) -> sa.Table:
    """Put rows in a temporary table that ends with the transaction."""
    types: Mapping[Any, Any] = {
        pl.Boolean: sa.Boolean,
        pl.Date: sa.Date,
        pl.Float64: sa.Double,
        pl.String: sa.Text,
    }
    table = sa.Table(
        name,
        sa.MetaData(schema="pg_temp"),
        *(
            sa.Column(column, sa.Integer if kind.is_integer() else types[kind.base_type()])
            for column, kind in rows.schema.items()
        ),
        prefixes=["TEMPORARY"],
        postgresql_on_commit="DROP",
    )
    connection.execute(sa.schema.DropTable(table, if_exists=True))
    connection.execute(sa.schema.CreateTable(table))
    copy_in(connection, table, rows, progress)
    analyse(connection, table)
    return table


def analyse(connection: sa.Connection, *tables: sa.Table) -> None:
    """Refresh the statistics that queries are planned by, as is due after a bulk write."""
    for table in tables:
        connection.exec_driver_sql(f"ANALYZE {table.fullname}")


def analyse_temporary(connection: sa.Connection, *names: str) -> None:
    """The server never does this by itself for a temporary table."""
    for name in names:
        connection.exec_driver_sql(f"ANALYZE pg_temp.{name}")


def allow_nested_loops(connection: sa.Connection, allowed: bool) -> None:
    """A new plan's rows are missing from the statistics, which take them for a handful."""
    connection.exec_driver_sql(f"SET LOCAL enable_nestloop = {allowed}")
