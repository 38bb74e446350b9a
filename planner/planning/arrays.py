"""The kinds of column that the arithmetic works on."""

from collections.abc import Mapping
from dataclasses import Field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

Floats = NDArray[np.float64]
"""NaN stands for a missing value."""
Ints = NDArray[np.int64]
LongInts = Annotated[Ints, "that need over 32 bits, as a hash does"]
Days = Annotated[Ints, "days since 1970"]
"""NEVER stands for a missing date."""
Flags = NDArray[np.bool_]
Texts = NDArray[Any]

EPOCH = date(1970, 1, 1)
NEVER = 400_000
TOLERANCE = 1e-9  # of floating-point error, wherever a figure is rounded or compared


class Columns:
    """Base for a dataclass whose fields are arrays with one row for each thing."""

    if TYPE_CHECKING:
        __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def columns(self) -> dict[str, Any]:
        """Without whatever else the instance has cached."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __len__(self) -> int:
        for name in self.__dataclass_fields__:
            return len(getattr(self, name))
        return 0

    def __getitem__(self, rows: Any) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.shape == (len(self),):
            rows = np.flatnonzero(rows)  # once, and not for each column
        return type(self)(**{name: _take(column, rows) for name, column in self.columns().items()})

    def where(self, flags: Flags) -> Self:
        """The rows that have the flag. If all have it, this is not a copy."""
        return self if flags.all() else self[flags]

    def overwrite(self, rows: Any, other: Self) -> None:
        for name, column in self.columns().items():
            column[rows] = getattr(other, name)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        def join(name: str) -> Any:
            columns = [getattr(part, name) for part in parts]
            nested = isinstance(columns[0], Columns)
            return columns[0].joined(columns) if nested else np.concatenate(columns)

        return cls(**{name: join(name) for name in cls.__dataclass_fields__})


def _take(column: Any, rows: Any) -> Any:
    """For a narrow grid, `take` is several times quicker. It would copy a view whole, though."""
    by_number = isinstance(rows, np.ndarray) and rows.dtype == np.int64
    if by_number and isinstance(column, np.ndarray) and column.flags.c_contiguous:
        return column.take(rows, axis=0)
    return column[rows]


def as_frame(columns: Mapping[str, NDArray[Any]]) -> pl.DataFrame:
    """NaN becomes null."""
    return pl.DataFrame(
        [
            pl.Series(name, column.tolist(), pl.String)
            if column.dtype.kind in "OU"
            else pl.Series(name, column, nan_to_null=True)
            for name, column in columns.items()
        ]
    )


def texts(rows: int, text: str) -> Texts:
    """A column that can be overwritten: NumPy's own strings would cut a longer value short."""
    column = np.empty(rows, dtype=object)
    column.fill(text)  # np.full would make a string for each row
    return column


def day_number(day: date) -> int:
    return (day - EPOCH).days


def as_date(number: int) -> date:
    return EPOCH + timedelta(int(number))


def item_days(item: Ints, day: Days) -> Ints:
    """One number for an item and a day, which sorts by item and then by day."""
    return np.left_shift(item, 20, dtype=np.int64) + (day + 100_000)


def in_order(key: Ints, *others: Ints) -> tuple[Ints, Flags]:
    """The rows sorted by these keys, and for each, whether they differ from the row's before it.

    It is quick where the first key settles most places.

    >>> in_order(np.array([7, 5, 7, 7]), np.array([2, 9, 1, 2]))
    (array([1, 2, 0, 3]), array([ True,  True,  True, False]))
    """
    order, is_first = np.argsort(key, kind="stable"), np.ones(len(key), dtype=bool)
    is_first[1:] = np.diff(key[order]) != 0
    tied = np.flatnonzero(~(is_first & np.roll(is_first, -1)))
    rows = order[tied]
    rows = order[tied] = rows[np.lexsort([each[rows] for each in (*reversed(others), key)])]
    for each in others:
        is_first[tied[1:]] |= np.diff(each[rows]) != 0
    return order, is_first


def count_in_rows(flags: Flags) -> Ints:
    """Several times quicker than summing them as they are. Rows have under 65,536 cells."""
    counts: Ints = flags.view(np.uint8).sum(axis=1, dtype=np.uint16).astype(np.int64)
    return counts


def row_sums(grid: Floats) -> Floats:
    """Quicker than `sum`. Unlike a matrix product, it rounds alike for any number of rows."""
    return np.asarray(np.vecdot(grid, np.ones(grid.shape[1])))


def weekly_sums(grid: NDArray[Any]) -> Floats:
    """Of each seven columns in turn. The grid holds whole weeks of days."""
    if grid.dtype == bool:
        days = grid.view(np.uint8)
        return np.asarray(sum(days[:, weekday::7] for weekday in range(7)), np.float64)
    sums: Floats = grid.reshape(len(grid), grid.shape[1] // 7, 7) @ np.ones(7)  # item by item
    return sums


def totals(item: Ints, values: NDArray[Any], items: int) -> Floats:
    """The sum of the values of each item."""
    return np.bincount(item, values, items).astype(np.float64, copy=False)


def totals_between(
    keys: Ints, values: Floats, item: Ints, first_day: Days, last_day: Days
) -> Floats:
    """The sum of the values of each item over its span of days. `keys` are from `item_days`.

    >>> keys = item_days(np.array([0, 0, 1]), np.array([10, 12, 11]))
    >>> totals_between(keys, np.array([1.0, 2, 4]), np.array([0]), np.array([11]), np.array([12]))
    array([2.])
    """
    order = np.argsort(keys, kind="stable")
    so_far = np.concatenate([[0], np.cumsum(values[order])])
    before = np.searchsorted(keys[order], item_days(item, first_day))
    through = np.searchsorted(keys[order], item_days(item, last_day), "right")
    sums: Floats = (so_far[np.maximum(through, before)] - so_far[before]).round(6)
    return sums


def ratio(above: NDArray[Any], below: NDArray[Any], otherwise: float = 0.0) -> Floats:
    """A quotient, or `otherwise` where the divisor is not positive."""
    with np.errstate(divide="ignore", invalid="ignore"):  # quicker than to leave those cells out
        result = np.asarray(np.divide(above, below, dtype=np.float64))
    np.copyto(result, otherwise, where=~(below > 0))
    return result


def tidy(values: Floats) -> Floats:
    """Remove the noise that adding decimal fractions leaves.

    >>> tidy(np.array([0.1 + 0.2])).item()
    0.3
    """
    values = np.asarray(values)
    is_large, rounded = abs(values) >= 1e6, values.round(9)
    if np.count_nonzero(is_large):  # several times quicker than `any` on a short column
        rounded = np.where(is_large, values.round(3), rounded)
    return np.asarray(rounded + 0.0)
