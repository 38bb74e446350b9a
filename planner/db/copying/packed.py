"""Read a query's result as NumPy columns, each sent as one packed value.

That spares PostgreSQL a message, and Python an object, for each row.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.db.connections.sessions import driver
from planner.db.statements import statement
from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, Texts

DAYS_FROM_1970_TO_2000 = 10_957

# What stands for a null is a constant, which spares the server a call for each.
_PACKERS: Mapping[Any, str] = {
    Ints: r"string_agg(coalesce(int8send({}), '\x0000000000000000'), NULL)",
    Floats: r"string_agg(coalesce(float8send({}), '\x7ff8000000000000'), NULL)",  # NaN
    Days: r"string_agg(coalesce(date_send({}), '\x7fffffff'), NULL)",  # infinity
    Flags: r"string_agg(CASE WHEN {} THEN bytea '\x01' ELSE '\x00' END, NULL)",
    Texts: r"convert_to(string_agg(coalesce({}, ''), E'\n') || E'\n', 'UTF8')",  # codes hold no \n
}


def read_columns(
    connection: sa.Connection, name: str, kinds: Mapping[str, Any], **parameters: Any
) -> dict[str, NDArray[Any]]:
    """The named columns of a statement in planner/db/sql."""
    packers = ", ".join(_PACKERS[kind].format(column) for column, kind in kinds.items())
    query = f"SELECT {packers} FROM (\n{statement(name)}\n) AS result"
    [values] = driver(connection).execute(query, parameters, binary=True).fetchall()
    return {
        column: _unpack(value or b"", kind)
        for (column, kind), value in zip(kinds.items(), values, strict=True)
    }


def integer_array(values: Ints) -> str:
    """As a literal, which is many times quicker to send than a list."""
    return f"{{{pl.Series(values).cast(pl.String).str.join(',').item()}}}"


def _unpack(value: bytes, kind: Any) -> NDArray[Any]:
    if kind == Texts:
        return np.array(value.decode().split("\n")[:-1], dtype=object)
    if kind == Flags:
        return np.frombuffer(value, np.bool_)
    if kind == Ints:
        return np.frombuffer(value, ">i8").astype(np.int64)
    if kind == Floats:
        return np.frombuffer(value, ">f8").astype(np.float64)
    return np.minimum(np.frombuffer(value, ">i4").astype(np.int64) + DAYS_FROM_1970_TO_2000, NEVER)
