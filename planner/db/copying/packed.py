"""Read a query's result as NumPy columns, each sent as one packed value.

That spares PostgreSQL a message, and Python an object, for each row.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.db.connections.sessions import driver
from planner.db.statements import statement
from planner.planning.arrays import NEVER, Days, Flags, Floats, Ints, LongInts, Texts

DAYS_FROM_1970_TO_2000 = 10_957
# Values of over 100 kB cost the server several times as much, as each needs fresh memory.
ITEMS_IN_A_BLOCK = 500

# What stands for a null is a constant, which spares the server a call for each.
_PACKERS: Mapping[Any, str] = {
    Ints: r"string_agg(coalesce(int4send({}), '\x00000000'), NULL)",
    LongInts: r"string_agg(coalesce(int8send({}), '\x0000000000000000'), NULL)",
    Floats: r"string_agg(coalesce(float8send({}), '\x7ff8000000000000'), NULL)",  # NaN
    Days: r"string_agg(coalesce(date_send({}), '\x7fffffff'), NULL)",  # infinity
    Flags: r"string_agg(CASE WHEN {} THEN bytea '\x01' ELSE '\x00' END, NULL)",
    Texts: r"convert_to(string_agg(coalesce({}, ''), E'\n') || E'\n', 'UTF8')",  # codes hold no \n
}


def read_columns(
    connection: sa.Connection, name: str, kinds: Mapping[str, Any], **parameters: Any
) -> dict[str, NDArray[Any]]:
    """The named columns of a statement in planner/db/sql."""
    return _read(connection, _packing(name, kinds), kinds, parameters)


def read_in_blocks(
    connection: sa.Connection,
    name: str,
    kinds: Mapping[str, Any],
    blocks: str,
    **parameters: Any,
) -> dict[str, NDArray[Any]]:
    """The same, of a statement that is run for each `block.item_ids`. See `in_blocks`."""
    each = "SELECT ids::integer[] AS item_ids FROM string_to_table(%(blocks)s, ';') AS ids OFFSET 0"
    query = f"SELECT packed.* FROM ({each}) AS block, LATERAL ({_packing(name, kinds)}) AS packed"
    return _read(connection, query, kinds, parameters | {"blocks": blocks})


def blocks_of(items: Ints) -> list[Ints]:
    starts = range(0, len(items), ITEMS_IN_A_BLOCK)
    return [items[start : start + ITEMS_IN_A_BLOCK] for start in starts]


def in_blocks(item_ids: Ints) -> str:
    """As one text, which is quicker to send than a list."""
    return ";".join(map(integer_array, blocks_of(item_ids)))


def integer_array(values: Ints) -> str:
    """As a literal, which is many times quicker to send than a list."""
    return "{" + str(values.tolist())[1:-1] + "}"


def _packing(name: str, kinds: Mapping[str, Any]) -> str:
    packers = ", ".join(_PACKERS[kind].format(column) for column, kind in kinds.items())
    return f"SELECT {packers} FROM (\n{statement(name)}\n) AS result"


def _read(
    connection: sa.Connection, query: str, kinds: Mapping[str, Any], parameters: Mapping[str, Any]
) -> dict[str, NDArray[Any]]:
    rows = driver(connection).execute(query, parameters, binary=True).fetchall()
    return {
        column: _unpack(b"".join(row[place] or b"" for row in rows), kind)
        for place, (column, kind) in enumerate(kinds.items())
    }


def _unpack(value: bytes, kind: Any) -> NDArray[Any]:
    if kind == Texts:
        return np.array(value.decode().split("\n")[:-1], dtype=object)
    if kind == Flags:
        return np.frombuffer(value, np.bool_)
    if kind == Ints:
        return np.frombuffer(value, ">i4").astype(np.int64)
    if kind == LongInts:
        return np.frombuffer(value, ">i8").astype(np.int64)
    if kind == Floats:
        return np.frombuffer(value, ">f8").astype(np.float64)
    return np.minimum(np.frombuffer(value, ">i4").astype(np.int64) + DAYS_FROM_1970_TO_2000, NEVER)
