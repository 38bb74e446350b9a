"""The rows of a query, as a class whose fields are named as its columns.

That may be a dataclass, a NamedTuple or a TypedDict. The first two refuse a row with other columns.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import sqlalchemy as sa

Row = TypeVar("Row")


def rows_as(kind: Callable[..., Row], found: sa.Result[Any]) -> list[Row]:
    names = list(found.keys())
    return [kind(**dict(zip(names, row, strict=True))) for row in found]


def row_as(kind: Callable[..., Row], found: sa.Result[Any]) -> Row | None:
    """The first, if there is any."""
    row = found.mappings().first()
    return None if row is None else kind(**row)


def the_row_as(kind: Callable[..., Row], found: sa.Result[Any]) -> Row:
    """Of a query that has exactly one."""
    return kind(**found.mappings().one())
