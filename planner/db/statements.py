"""The long statements in `sql/`."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa


@cache
def statement(name: str) -> str:
    """The text of NAME.sql, in any folder of `sql/`. Its parameters are written %(so)s."""
    [file] = (Path(__file__).parent / "sql").glob(f"*/{name}.sql")
    return file.read_text(encoding="utf-8")


def execute(connection: sa.Connection, name: str, **parameters: Any) -> sa.CursorResult[Any]:
    return connection.exec_driver_sql(statement(name), parameters)


def among(column: sa.ColumnElement[Any], ids: Sequence[int]) -> sa.ColumnElement[bool]:
    """With one parameter, however many ids there are."""
    return column.in_(sa.select(sa.func.unnest(sa.literal(list(ids), sa.ARRAY(sa.Integer)))))
