"""COPY in PostgreSQL's binary form, which spares the server the parsing of dates and numbers.

Rows of one width are a NumPy record array, so this is for columns with no nulls and no varying
text. The server cannot check such bytes, so their types are taken from the table, not the rows.
"""

from typing import Any

import numpy as np
import polars as pl
import sqlalchemy as sa
from psycopg import sql

from planner.db.connections.sessions import driver
from planner.db.copying.bulk import ROWS_IN_A_WRITE
from planner.db.copying.packed import DAYS_FROM_1970_TO_2000

HEADER, TRAILER = b"PGCOPY\n\xff\r\n\x00" + bytes(8), b"\xff\xff"
WIRE_TYPES: dict[Any, str] = {sa.Integer: ">i4", sa.Date: ">i4", sa.Double: ">f8"}


def has_fixed_width(table: sa.Table, rows: pl.DataFrame) -> bool:
    return all(
        type(table.c[each.name].type) in WIRE_TYPES and not each.has_nulls() for each in rows
    )


def copy_in_binary(
    connection: sa.Connection, table: sa.Table, rows: pl.DataFrame, **same: str
) -> None:
    """`same` gives the text columns, each of which has one value for all the rows."""
    columns = {each.name: _on_the_wire(each, table.c[each.name]) for each in rows}
    columns |= {name: np.array(text.encode()) for name, text in same.items()}
    layout: list[tuple[str, Any]] = [("fields", ">i2")]
    for name, values in columns.items():
        layout += [(f"{name} size", ">i4"), (name, values.dtype)]
    records = np.empty(rows.height, layout)
    records["fields"] = len(columns)
    for name, values in columns.items():
        records[f"{name} size"], records[name] = values.itemsize, values

    command = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
        sql.Identifier(str(table.schema), table.name),
        sql.SQL(", ").join(map(sql.Identifier, columns)),
    )
    with driver(connection).cursor() as cursor, cursor.copy(command) as copy:
        copy.write(HEADER)
        for start in range(0, rows.height, ROWS_IN_A_WRITE):
            copy.write(records[start : start + ROWS_IN_A_WRITE].tobytes())
        copy.write(TRAILER)


def _on_the_wire(values: pl.Series, column: sa.Column[Any]) -> np.ndarray[Any, Any]:
    if isinstance(column.type, sa.Date):
        values = values.cast(pl.Date).to_physical() - DAYS_FROM_1970_TO_2000
    return values.to_numpy().astype(WIRE_TYPES[type(column.type)])
