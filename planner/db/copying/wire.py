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
from planner.planning.arrays import Flags, Ints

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

    def among(self, present: Flags) -> "Piece":
        """With no bytes for the other rows."""
        sizes = np.zeros(len(present), np.int64)
        sizes[present] = self.sizes
        return Piece(self.data, sizes)

    def write(self, buffer: NDArray[np.uint8], starts: Ints) -> None:
        """Each row's bytes from its start on. All the rows of one size are moved in one step."""
        largest, rows = self.sizes.max(initial=0), np.flatnonzero(self.sizes > 0)
        if len(rows) and len(self.data) == largest * len(rows):
            _from_each_byte(buffer, largest)[starts[rows]] = self.data.view(f"V{largest}")
            return
        sources = np.cumsum(self.sizes) - self.sizes
        for size in np.flatnonzero(np.bincount(self.sizes[rows])).tolist():
            alike = np.flatnonzero(self.sizes == size)
            values = _from_each_byte(self.data, size)[sources[alike]]
            _from_each_byte(buffer, size)[starts[alike]] = values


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
        kinds = {name: self.table.c[name].type for name in (*self.plain, *self.varying)}
        # Each call of Polars has a cost of its own, so these are for all the columns at once.
        rows = rows.cast({k: FIXED[type(v)][0] for k, v in kinds.items() if type(v) in FIXED})
        present = rows.select(pl.col(self.varying).is_not_null())

        fixed = [np.array(text.encode()) for text in self.same.values()]
        fixed += [_numbers(rows[name], kinds[name]) for name in self.plain]
        count = np.array(len(self.columns), ">i2")
        pieces = [Piece.of(_records(rows.height, [count, *_each_with_its_size(fixed)]))]
        for name in self.varying:
            pieces += _sized_values(rows[name], present[name].to_numpy(), kinds[name])
        return _interleave(pieces).data.data


def _sized_values(values: pl.Series, present: Flags, kind: ColumnType) -> list[Piece]:
    content = _content(values.filter(present) if values.has_nulls() else values, kind)
    sizes = np.full(len(present), -1, SIZE)
    sizes[present] = sum(piece.sizes for piece in content)
    return [Piece.of(sizes), *(piece.among(present) for piece in content)]


def _content(values: pl.Series, kind: ColumnType) -> list[Piece]:
    """Of values that are not null."""
    if type(kind) in FIXED:
        return [Piece.of(_numbers(values, kind))]
    if isinstance(kind, sa.ARRAY):
        return _arrays(values, kind.item_type)
    if isinstance(kind, sa.LargeBinary):
        data = values.cast(pl.List(pl.UInt8)).explode(empty_as_null=False)
        return [Piece(data.to_numpy(), values.bin.size().to_numpy())]
    if isinstance(kind, sa.Text | sa.JSON):
        texts = values.cast(pl.String)
        joined = np.frombuffer(texts.str.join().item().encode(), np.uint8)
        return [Piece(joined, texts.str.len_bytes().to_numpy())]
    raise TypeError(f"{values.name} is of the type {kind}, which has no binary form here")


def _numbers(values: pl.Series, kind: ColumnType) -> NDArray[Any]:
    in_frame, on_the_wire = FIXED[type(kind)]
    numbers = values.cast(in_frame).to_numpy()
    if in_frame == pl.Date:
        numbers = numbers.astype(np.int64) - DAYS_FROM_1970_TO_2000
    return numbers.astype(on_the_wire)


def _arrays(lists: pl.Series, kind: ColumnType) -> list[Piece]:
    lengths = lists.list.len().to_numpy().astype(np.int64)
    flat = lists.explode(empty_as_null=False)
    if type(kind) in FIXED and not flat.has_nulls():
        elements = Piece.of(_records(len(flat), _each_with_its_size([_numbers(flat, kind)])))
    else:
        elements = _interleave(_sized_values(flat, flat.is_not_null().to_numpy(), kind))
    so_far = np.concatenate([[0], np.cumsum(elements.sizes)])
    sizes = np.diff(so_far[np.cumsum(lengths)], prepend=0)
    dimensions, first_index = 1, 1
    header = (dimensions, flat.has_nulls(), ELEMENT_OIDS[type(kind)], lengths, first_index)
    headers = _records(len(lists), [np.array(field, SIZE) for field in header])
    return [Piece.of(headers), Piece(elements.data, sizes)]


def _each_with_its_size(columns: list[NDArray[Any]]) -> list[NDArray[Any]]:
    return [field for values in columns for field in (np.array(values.itemsize, SIZE), values)]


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
        piece.write(data, target)
        target += piece.sizes
    return Piece(data, sizes)


def _from_each_byte(data: NDArray[np.uint8], size: int) -> NDArray[Any]:
    """A view whose nth element is the so many bytes from the nth on."""
    return np.ndarray(len(data) - size + 1, f"V{size}", data, strides=(1,))
