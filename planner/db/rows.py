"""The rows of a query, as objects of a class whose fields are named as its columns."""

from collections.abc import Callable
from typing import Any, TypeVar

import sqlalchemy as sa

Row = TypeVar("Row")


def rows_as(kind: Callable[..., Row], found: sa.Result[Any]) -> list[Row]:
    return [kind(**row) for row in found.mappings()]


def row_as(kind: Callable[..., Row], found: sa.Result[Any]) -> Row | None:
    """The first, if there is any."""
    row = found.mappings().first()
    return None if row is None else kind(**row)
