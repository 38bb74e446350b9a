"""Rows in the form of PostgreSQL's binary COPY, made a column at a time.

The server cannot check such bytes, so each value's type is taken from the table, not the rows.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
import sqlalchemy as sa
from numpy.typing import NDArray

from planner.db.copying.packed import DAYS_FROM_1970_TO_2000
from planner.planning.arrays import Ints

SIZE = np.dtype(">i4")  # comes before each value, and is -1 for a null
FIXED: dict[type, tuple[Any, str]] = {
    sa.Boolean: (pl.Boolean, "?"),
    sa.Integer: (pl.Int32, ">i4"),
    sa.BigInteger: (pl.Int64, ">i8"),
    sa.Date: (pl.Date, ">i4"),
    sa.Double: (pl.Float64, ">f8"),
}
ELEMENT_OIDS: dict[type, int] = {sa.Integer: 23, sa.Text: 25, sa.Double: 701}

ColumnType = sa.types.TypeEngine[Any]


@dataclass(frozen=True)
class Piece:
    """Some bytes of each row, one row after the other."""

    data: NDArray[np.uint8]
    sizes: Ints  # of each row

    @classmethod
    def of(cls, records: NDArray[Any]) -> "Piece":
        return cls(records.view(np.uint8), np.full(len(records), records.itemsize))


@dataclass(frozen=True)
class Layout:
    """The columns that are sent. The first two sorts have one width in every row."""

    table: sa.Table
    same: Mapping[str, str]  # text that all the rows share
    plain: list[str]
    varying: list[str]

    @classmethod
    def of(cls, table: sa.Table, rows: pl.DataFrame, same: Mapping[str, str]) -> "Layout":
        """A column of nothing but nulls is left out, unless it would then get a default."""
        plain, varying = [], []
        for name, nulls in zip(rows.columns, rows.null_count().row(0), strict=True):
            if type(table.c[name].type) in FIXED and not nulls:
                plain.append(name)
            elif nulls < rows.height or table.c[name].server_default:
                varying.append(name)
        return cls(table, same, plain, varying)

    @property
    def columns(self) -> list[str]:
        return [*self.same, *self.plain, *self.varying]

    def encode(self, rows: pl.DataFrame) -> memoryview:
        fixed = [np.array(text.encode()) for text in self.same.values()]
        fixed += [_numbers(rows[name], self.table.c[name].type) for name in self.plain]
        fields = [np.array(len(self.columns), ">i2")]
        for values in fixed:
            fields += [np.array(values.itemsize, SIZE), values]
        pieces = [Piece.of(_records(rows.height, fields))]
        for name in self.varying:
            pieces += _sized_values(rows[name], self.table.c[name].type)
        return _interleave(pieces).data.data


def _sized_values(values: pl.Series, kind: ColumnType) -> list[Piece]:
    present, values = values.is_not_null().to_numpy(), values.drop_nulls()
    if type(kind) in FIXED:
        content = Piece.of(_numbers(values, kind))
    elif isinstance(kind, sa.ARRAY):
        content = _arrays(values, kind.item_type)
    elif isinstance(kind, sa.LargeBinary):
        content = Piece(_bytes(b"".join(values.to_list())), values.bin.size().to_numpy())
    elif isinstance(kind, sa.Text | sa.JSON):
        values = values.cast(pl.String)
        content = Piece(
            _bytes(values.str.join().item().encode()), values.str.len_bytes().to_numpy()
        )
    else:
        raise TypeError(f"{values.name} is of the type {kind}, which has no binary form here")
    sizes = np.zeros(len(present), np.int64)
    sizes[present] = content.sizes
    return [Piece.of(np.where(present, sizes, -1).astype(SIZE)), Piece(content.data, sizes)]


def _numbers(values: pl.Series, kind: ColumnType) -> NDArray[Any]:
    in_frame, on_the_wire = FIXED[type(kind)]
    numbers = values.cast(in_frame).to_physical().to_numpy()
    if in_frame == pl.Date:
        numbers = numbers - DAYS_FROM_1970_TO_2000
    return numbers.astype(on_the_wire)


def _arrays(lists: pl.Series, kind: ColumnType) -> Piece:
    lengths = lists.list.len().to_numpy().astype(np.int64)
    flat = lists.filter(lengths > 0).explode()
    elements = _interleave(_sized_values(flat, kind))
    so_far = np.concatenate([[0], np.cumsum(elements.sizes)])
    sizes = np.diff(so_far[np.cumsum(lengths)], prepend=0)
    dimensions, first_index = 1, 1
    header = (dimensions, flat.has_nulls(), ELEMENT_OIDS[type(kind)], lengths, first_index)
    headers = _records(len(lists), [np.array(field, SIZE) for field in header])
    return _interleave([Piece.of(headers), Piece(elements.data, sizes)])


def _records(rows: int, fields: list[NDArray[Any]]) -> NDArray[Any]:
    """Each field has a value for each row, or one for all."""
    records = np.empty(rows, [(str(place), field.dtype) for place, field in enumerate(fields)])
    for place, field in enumerate(fields):
        records[str(place)] = field
    return records


def _interleave(pieces: list[Piece]) -> Piece:
    """Each row's bytes of the first piece, then its bytes of the second, and so on."""
    if len(pieces) == 1:
        return pieces[0]
    sizes = sum((piece.sizes for piece in pieces[1:]), pieces[0].sizes)
    data, target = np.empty(sizes.sum(), np.uint8), np.cumsum(sizes) - sizes
    for piece in pieces:
        # All the rows of one size are moved in one step.
        distinct = np.flatnonzero(np.bincount(piece.sizes)[1:]) + 1
        source = np.cumsum(piece.sizes) - piece.sizes
        for size in distinct.tolist():
            rows = np.flatnonzero(piece.sizes == size)
            _from_each_byte(data, size)[target[rows]] = _from_each_byte(piece.data, size)[
                source[rows]
            ]
        target += piece.sizes
    return Piece(data, sizes)


def _from_each_byte(data: NDArray[np.uint8], size: int) -> NDArray[Any]:
    """A view whose nth element is the so many bytes from the nth on."""
    return np.ndarray(len(data) - size + 1, f"V{size}", data, strides=(1,))


def _bytes(content: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(content, np.uint8)
